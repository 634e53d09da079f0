using LobDriver.Providers;

namespace LobDriver.UnitTests;

public sealed class SqlStatementTests
{
    internal static readonly SqlSyntax Postgres = new() { DollarQuotes = true, EscapeStrings = true, NestedComments = true, NameCase = NameCase.Lower };
    internal static readonly SqlSyntax Sqlite = new() { BracketNames = true, NameCase = NameCase.Insensitive };

    [Theory]
    [InlineData("select ?, '?', 'it''s ?', \"a\"\"?\", ?", "select $1, '?', 'it''s ?', \"a\"\"?\", $2")]
    [InlineData("select j ?? 'k', j ??| ?, ???", "select j ? 'k', j ?| $1, ?$2")]
    [InlineData("select $$?$$, $a$ $$ ? $a$, a$b$, ?", "select $$?$$, $a$ $$ ? $a$, a$b$, $1")]
    [InlineData(@"select E'\'?', '\', ?", @"select E'\'?', '\', $1")]
    [InlineData("select E'a'\n'\\'?', ?", "select E'a'\n'\\'?', $1")]
    [InlineData("select /* /* ? */ ? */ ? -- ?\n, a[?]", "select /* /* ? */ ? */ $1 -- ?\n, a[$2]")]
    [InlineData("select 1 limit?offset?", "select 1 limit $1 offset $2")]
    [InlineData("\uFEFF-- lead\nselect 1; -- trail", "select 1")]
    public void PostgresPlaceholdersAreFoundOutsideQuotesAndComments(string sql, string expected) =>
        Assert.Equal(expected, Assert.Single(SqlStatement.Parse(sql, Postgres)).ToNative("$"));

    [Theory]
    [InlineData("select [?], `?``?`, ?", "select [?], `?``?`, ?1")]
    [InlineData("select /* /* */ ?, e'\\', ?", "select /* /* */ ?1, e'\\', ?2")]
    public void SqlitePlaceholdersAreFoundOutsideQuotesAndComments(string sql, string expected) =>
        Assert.Equal(expected, Assert.Single(SqlStatement.Parse(sql, Sqlite)).ToNative("?"));

    [Theory]
    [InlineData("begin; select ';'; ; commit;", 3)]
    [InlineData("create trigger t after insert on a begin update b set c = case when 1 then 2 end; delete from d; end; select 1", 2)]
    [InlineData("create trigger t after insert on a execute function f(); select 1", 2)]
    [InlineData("create function f() returns int begin atomic select 1; select 2; end; select 1", 2)]
    [InlineData("create rule r as on insert to a do (select 1; select 2); select 1", 2)]
    public void ScriptsAreCutBetweenStatementsOnly(string sql, int count) => Assert.Equal(count, SqlStatement.Parse(sql, Postgres).Count);

    [Theory]
    [InlineData("select * from t for no key update", SqlEffect.Reads)]
    [InlineData("with d as (delete from t returning *) select * from d", SqlEffect.Changes)]
    [InlineData("select * into u from t", SqlEffect.Changes)]
    [InlineData("/* c */ START TRANSACTION", SqlEffect.Begins)]
    [InlineData("end", SqlEffect.Commits)]
    [InlineData("Rollback to s", SqlEffect.RollsBack)]
    public void EffectsAreClassified(string sql, SqlEffect expected) => Assert.Equal(expected, SqlStatement.Parse(sql, Postgres)[0].Effect);
}
