using LobDriver.Providers;

namespace LobDriver.UnitTests;

/// <summary>SQL that is spelled as MySQL's is.</summary>
public sealed class BacktickSyntaxTests
{
    private static readonly SqlSyntax Syntax = new() { BacktickNames = true, DoubleQuotedStrings = true, BackslashEscapes = true, HashComments = true, NameCase = NameCase.Insensitive };

    [Theory]
    [InlineData("select `?``?`, ?", "select `?``?`, $1")]
    [InlineData(@"select 'it\'s ?', ?", @"select 'it\'s ?', $1")]
    [InlineData(@"select 'a\\', ?, 'it''s ?'", @"select 'a\\', $1, 'it''s ?'")]
    [InlineData("select \"a\\\"?\", \"b\"\"?\", ?", "select \"a\\\"?\", \"b\"\"?\", $1")]
    [InlineData(@"select `a\`, ?", @"select `a\`, $1")]
    [InlineData("select ? # it's ?\n, ?", "select $1 # it's ?\n, $2")]
    [InlineData("select 1--?, 2 -- ?\n, ? --", "select 1--$1, 2 -- ?\n, $2")]
    [InlineData("select '#', a[?]", "select '#', a[$1]")]
    [InlineData(@"select ?, 'open ?\", @"select $1, 'open ?\")]
    public void PlaceholdersAreFoundOutsideQuotesAndComments(string sql, string expected) =>
        Assert.Equal(expected, Assert.Single(SqlStatement.Parse(sql, Syntax)).ToNative("$"));

    [Fact]
    public void ScriptsAreCutBetweenStatementsOnly() =>
        Assert.Equal([@"select '\';'", "select `;`"], SqlStatement.Parse("select '\\';'; # ;\nselect `;`;", Syntax).Select(statement => statement.Text));

    [Fact]
    public void AStringInDoubleQuotesIsNoName() =>
        Assert.Equal(2, SqlStatement.Parse("select body, `body`, \"body\"", Syntax)[0].CountMentions("body"));

    [Fact]
    public void AQuotedNameReadsBackAsItself()
    {
        var name = new SqlName("a\"b", @"c`;d\");
        Assert.Equal("`a\"b`.`c``;d\\`", Syntax.QuoteName(name));
        Assert.Equal(name, SqlWrite.Parse(SqlStatement.Parse($"insert into {Syntax.QuoteName(name)} values (?)", Syntax)[0])!.Table);
        Assert.Equal("\"a\"\"b\".\"c`;d\\\"", new SqlSyntax().QuoteName(name));
    }
}
