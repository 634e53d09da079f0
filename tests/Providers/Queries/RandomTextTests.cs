using CsCheck;
using LobDriver.Providers;
using Microsoft.Data.Sqlite;

namespace LobDriver.ProviderTests;

/// <summary>The lexer, the escapes and the planner take any text. Work is counted in bytes allocated, which no load on the machine changes.</summary>
public sealed class RandomTextTests
{
    private static readonly Gen<string> Text = Gen.Frequency(
        (12, Gen.OneOf(
            "select ", " from ", "doc", " body", " join ", " using ", " on ", " as ", " order by ", " with ", " natural ", "*", ",", ".", "(", ")", "[", "]", "1", " ", "\n")),
        (4, Gen.OneOf("'", "\"", "`", "--", "/*", "*/", "$$", "$a$", "e'", "\\", "\r", ";", "?", "??", "😀")),
        (4, Gen.OneOf("{", "}", "{fn ", "{fn locate(", "{fn convert(", "{fn extract(", ")}", "{d ", "{ts ", "'2024-01-01'}", "{oj ", "{limit ", " offset ", "{escape ", "{call ", "{?=call ")),
        (1, Gen.Char['\u0001', '\u00FF'].Select(character => character.ToString()))).Array[1, 14].Select(string.Concat);

    private static readonly Dictionary<string, Func<int, string>> LongQueries = new()
    {
        ["select list"] = n => $"select {Repeat("body", n)} from doc",
        ["stars"] = n => $"select {Repeat("d.*", n / 4)} from doc d",
        ["IN list"] = n => $"select body from doc where id in ({Repeat("1", n)})",
        ["aliases and IN list"] = n => $"select {Repeat("body as b", n)} from doc where id in ({Repeat("uid", n)})",
        ["select list and ORDER BY"] = n => $"select {Repeat("body", n)} from doc order by {Repeat("uid", n)}",
        ["escapes"] = n => $"select body from doc where id in ({Repeat("{fn abs(1)}", n)})",
    };

    public static TheoryData<string> LongQueryNames => [.. LongQueries.Keys];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void StatementsAreDisjointPartsOfTheTextAndLexAlikeAlone(bool likePostgres)
    {
        SqlSyntax syntax = likePostgres ? new() { DollarQuotes = true, EscapeStrings = true, NestedComments = true, CarriageReturnEndsComment = true } : new() { BracketNames = true };
        var draws = new Draws();
        for (int i = 0; i < 50_000; i++)
        {
            string text = draws.From(Text);
            int end = 0;
            foreach (SqlStatement statement in SqlStatement.Parse(text, syntax))
            {
                int start = text.IndexOf(statement.Text, end, StringComparison.Ordinal);
                Assert.True(start >= 0 && statement.Text.Length > 0, text);
                end = start + statement.Text.Length;
                Assert.True(SqlStatement.Parse(statement.Text, syntax) is [var alone] && (alone.Text, alone.ParameterCount) == (statement.Text, statement.ParameterCount), text);
                Assert.True(statement.ToNative("\0").Count('\0') == statement.ParameterCount, text);
            }
        }
    }

    [Theory]
    [InlineData(Engine.Sqlite, 20_000)]
    [InlineData(Engine.PostgreSql, 2000)]
    public void AnyTextRunsOrIsRefusedWithBoundedWork(Engine engine, int count)
    {
        using var database = new QueryDatabase(engine);
        LobConnection db = database.Drivers[0];
        var draws = new Draws();
        for (int i = 0; i < count; i++)
        {
            string sql = draws.Pick("select ", "select body from ", "select * from doc ", "with ") + draws.From(Text) + draws.Pick("", " from doc");
            Exception? error = null;
            long work = Allocated(() => error = Record.Exception(() => Query(db, sql)));
            bool isMisuse = error is InvalidOperationException && Array.Exists(["one statement", "named placeholder"], cause => error.Message.Contains(cause, StringComparison.Ordinal));
            Assert.True(error is null or LobDriverException || error.GetType() == typeof(ArgumentException) || isMisuse, $"{sql}\n{error}");
            Assert.True(work < 2 << 20, $"{sql}\nallocated {work} bytes");
        }

        Assert.Equal(4, db.One<int>("select count(*) from doc"));
    }

    [Theory]
    [MemberData(nameof(LongQueryNames))]
    public void PlanningIsLinear(string name)
    {
        using var database = new QueryDatabase(Engine.Sqlite);
        long Work(int items) => Allocated(() =>
        {
            // SQLite refuses so many columns, but only once the query has been planned.
            Exception? error = Record.Exception(() => Query(database.Drivers[0], LongQueries[name](items)));
            Assert.True(error is null || (error.InnerException is SqliteException && error.Message.Contains("too many", StringComparison.Ordinal)), error?.ToString());
        });
        long quarter = Work(5000);
        Assert.InRange(Work(20_000), quarter, quarter * 5);
    }

    private static string Repeat(string item, int count) => string.Join(", ", Enumerable.Repeat(item, count));

    private static void Query(LobConnection db, string sql)
    {
        using PreparedStatement statement = db.PrepareStatement(sql);
        for (int i = 1; i <= statement.ParameterCount; i++)
            statement.SetInt32(i, 1);
        statement.ExecuteQuery().Next();
    }

    private static long Allocated(Action work)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
