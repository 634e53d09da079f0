using System.Text.RegularExpressions;

namespace LobDriver.ProviderTests;

/// <summary>The rewritten select list must not show: the bare provider, given the untouched SQL, is the reference.</summary>
public sealed partial class QueryRewriteTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(Engine.Sqlite, 1500)]
    [InlineData(Engine.PostgreSql, 300)]
    public void RandomQueriesGiveTheProvidersLabelsAndRows(Engine engine, int count)
    {
        using var database = new QueryDatabase(engine);
        var draws = new Draws();
        var tally = new Tally();
        for (int i = 0; i < count; i++)
        {
            var query = new RandomQuery(draws, engine);
            Compare(database, query.Write(), query.IsOrdered, tally);
        }

        Report(tally, count);
        Assert.InRange(tally.Valid, count * 0.7, count);
        Assert.InRange(tally.WithLocators, count * 0.3, count);
    }

    [Theory]
    [InlineData(Engine.Sqlite, 3000)]
    [InlineData(Engine.PostgreSql, 500)]
    public void DamagedQueriesFareAsWithTheProvider(Engine engine, int count)
    {
        using var database = new QueryDatabase(engine);
        var draws = new Draws();
        var tally = new Tally();
        for (int i = 0; i < count; i++)
        {
            // Damage to an ORDER BY would leave a LIMIT free to keep any rows.
            var query = new RandomQuery(draws, engine);
            if (query.IsOrdered)
                i--;
            else
                Compare(database, Damage(query.Write(), draws), inOrder: false, tally);
        }

        Report(tally, count);
        Assert.InRange(tally.Valid, count * 0.05, count * 0.95);
    }

    [GeneratedRegex("""--.*\n?|/\*.*?\*/|'[^']*'|("[^"]*")+|\[.*?\]|`.*?`|\w+|[^\s;]""")]
    private static partial Regex Token();

    private static string Damage(string sql, Draws draws)
    {
        List<string> tokens = [.. Token().Matches(sql).Select(match => match.Value).Where(token => !token.StartsWith("--", StringComparison.Ordinal))];
        int at = draws.Between(1, tokens.Count - 1);
        string stray = draws.OneIn(2) ? draws.Pick(tokens) : draws.Pick("(", ")", ",", ".", "*", "as", "from", "join", "on", "distinct", "natural", "left", "'body'", "1");
        tokens.RemoveRange(at, Math.Min(draws.Between(0, 2), tokens.Count - at));
        if (draws.OneIn(2))
            tokens.Insert(at, stray);
        return string.Join(' ', tokens);
    }

    private static void Compare(QueryDatabase database, string sql, bool inOrder, Tally tally)
    {
        const string Refused = "refused";
        Answer? reference = null;

        // Damage can select a whole row as one value, which Npgsql cannot read.
        Exception? unreadable = Record.Exception(() => reference = Answer.FromProvider(database.Bare, sql));
        if (unreadable is not null)
        {
            Assert.IsType<InvalidCastException>(unreadable);
            return;
        }

        string expected = reference?.Describe(inOrder) ?? Refused;
        tally.Valid += reference is null ? 0 : 1;
        foreach ((int number, LobConnection db) in database.Drivers.Index())
        {
            Answer? answer = null;
            Exception? error = Record.Exception(() => answer = Answer.FromDriver(db, sql));
            string actual = answer?.Describe(inOrder) ?? (error is LobDriverException && reference is null ? Refused : $"{error!.GetType().Name}: {error.Message}");
            tally.WithLocators += number == 0 && answer?.WritableBlobs > 0 ? 1 : 0;
            if (actual != expected)
            {
                tally.Differences.Add($"{sql}\n-- the provider:\n{expected}\n-- connection {number}:\n{actual}");
                return;
            }
        }
    }

    private void Report(Tally tally, int count)
    {
        output.WriteLine($"{count} queries, {tally.Valid} valid, {tally.WithLocators} with writable Blobs");
        Assert.True(tally.Differences.Count == 0, $"{tally.Differences.Count} queries differ. The shortest:\n\n{string.Join("\n\n", tally.Differences.OrderBy(text => text.Length).Take(10))}");
    }

    private sealed class Tally
    {
        public int Valid { get; set; }

        public int WithLocators { get; set; }

        public List<string> Differences { get; } = [];
    }
}
