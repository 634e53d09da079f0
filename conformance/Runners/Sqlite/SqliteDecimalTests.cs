namespace LobDriver.Conformance.Runners;

/// <summary>SQLite has no decimals: one is bound as text, which it ranks above every number.</summary>
public sealed class SqliteDecimalTests : ConformanceTests<SqliteFixture>
{
    private const decimal Wide = 0.1234567890123456789012345678m;
    private const decimal BeyondDouble = 9007199254740993m;

    private static readonly string[] Conditions =
    [
        "p * 2 > ?", "? < p * 2", "p + 0 = ?", "p + 0 <> ?", "p + 0 is ?", "p + 0 is not ?", "p + 0 is not distinct from ?", "? >= 10", "p > ?", "p = ?", "-p > ?",
        "p * 2 between ? and 100", "p * 2 not between 0 and ?", "? between p - 1 and p + 1", "p + 0 in (1, ?)", "p + 0 not in (?)", "? in (p + 0, 1)",
        "? in (select p + 0 from t)", "abs(p) <= (?)", "p * 2 > coalesce(null, ?)", "p * 2 > iif(id > 0, ?, 0)", "p * 2 > case when id > 0 then ? end",
        "p * 2 > (select ?)", "case p + 0 when ? then 1 end", "max(p, ?) = p", "min(?, p) < p", "nullif(p + 0, ?) is null", "(p + 0, id) > (?, 1)",
        "untyped > ?", "untyped = ?", "untyped in (?)", "id in (select id from doubled where twice > ?)", "id in (select id from (select id, p * 2 as p from t) where p > ?)",
        "id in (select id from t group by id having sum(p) > ?)", "id in (with c (n, p) as (select id, p * 2 from t) select n from c where p > ?)",
        "'?' <> /* ? */ '' and \"p\" * 2 > ?", "p * 2 > ? / 4",
    ];

    [Behaviour("sqlite.decimal.compared", Standard.LobDriver, "A decimal parameter compares as the same number written in the SQL does.", On = Target.Provider)]
    public async Task ComparesAsANumber(Scenario s)
    {
        s.Db.RunPlain("""
            create table t (id integer primary key, p decimal(10, 2), untyped);
            insert into t values (1, 19.99, 19.99), (2, 4.5, 4.5), (3, 10, 10), (4, -3, -3);
            create view doubled as select id, p * 2 as twice from t
            """);
        List<string> wrong = [];
        foreach (var condition in Conditions)
        {
            foreach (var (value, literal) in new[] { (10m, "10.0"), (19.99m, "19.99"), (-3.5m, "(-3.5)"), (10m / 3, "3.3333333333333333") })
            {
                var query = $"select id from t where {condition} order by id";
                var at = query.LastIndexOf('?');
                var expected = await s.QueryText(query[..at] + literal + query[(at + 1)..]);
                if (!expected.SequenceEqual(await (await s.Query(query, value)).AsText(s)))
                    wrong.Add($"{condition} with {literal}");
            }
        }

        Assert.True(wrong.Count == 0, string.Join('\n', wrong));
    }

    [Behaviour("sqlite.decimal.invalid", Standard.LobDriver, "SQL that is cut short fails with a decimal parameter just as with a double.", On = Target.Provider)]
    public async Task InvalidSqlFailsAsUsual(Scenario s)
    {
        s.Db.RunPlain("create table t (id integer primary key, p decimal, untyped)");
        foreach (var condition in Conditions.Where(condition => condition.Count('?') == 1))
        {
            var at = condition.IndexOf('?', StringComparison.Ordinal);
            var endings = Enumerable.Range(at + 1, condition.Length - at).Select(end => condition[..end]);
            foreach (var part in endings.Concat(Enumerable.Range(0, at + 1).Select(start => condition[start..])))
                Assert.Equal(await FailureOf(part, 1.5), await FailureOf(part, 1.5m));
        }

        async Task<string?> FailureOf(string condition, object value)
        {
            var failure = await Record.ExceptionAsync(() => s.Execute($"delete from t where {condition}", value));
            return (failure as LobDriverException)?.Code.ToString() ?? failure?.GetType().Name;
        }
    }

    [Behaviour("sqlite.decimal.text", Standard.LobDriver, "A decimal keeps every digit in a text or untyped column, and is found there by every digit.", On = Target.Provider)]
    public async Task TextKeepsItsDigits(Scenario s)
    {
        s.Db.RunPlain("create table t (id integer primary key, words text, untyped); create index by_words on t (words)");
        decimal[] values = [Wide, Wide + 1e-28m, 10m, 0.00001m, decimal.MaxValue, decimal.MaxValue - 1, BeyondDouble, BeyondDouble - 1];
        foreach (var (id, value) in values.Index())
        {
            await s.Execute("insert into t values (?, ?, null)", id, value);
            await s.Execute("update t set words = coalesce(?, words), untyped = ? where id + 0 = ?", value, value, (decimal)id);
        }

        foreach (var (id, value) in values.Index())
        {
            var row = await s.QueryRow("select words, untyped, typeof(untyped), ? from t where id = ?", value, id);
            Assert.Equal((value, value, "text", value), (row.GetDecimal(1), row.GetDecimal(2), row.GetString(3), row.GetDecimal(4)));
            foreach (var condition in new[] { "words = ?", "? = t.words", "words in (?)", "untyped = ?", "untyped in (?)", "coalesce(words, '0') = ?", "trim(words) in (?)" })
                Assert.Equal([$"{id}"], await (await s.Query($"select id from t where {condition}", value)).AsText(s));
        }

        Assert.Contains("by_words", (await s.QueryRow("explain query plan select id from t where words = ?", 10m)).GetString(4), StringComparison.Ordinal);
    }

    [Behaviour("sqlite.decimal.whole", Standard.LobDriver, "A whole decimal that fits 64 bits is stored and compared exactly.", On = Target.Provider)]
    public async Task WholeNumbersAreExact(Scenario s)
    {
        const int BatchSize = 600;
        s.Db.RunPlain("create table t (n integer, p decimal)");
        await s.Execute("insert into t values (?, ?), (?, ?)", BeyondDouble, BeyondDouble, BeyondDouble - 1, 1m);
        await s.Execute("update t set p = ? where p = 1", -BeyondDouble);
        await s.AssertLines("select n, p from t", "9007199254740993|9007199254740993", "9007199254740992|-9007199254740993");
        foreach (var condition in new[] { "n = ?", "n + 0 = ?", "n >= ?", "p in (?)" })
            Assert.Equal(["9007199254740993"], await (await s.Query($"select n from t where {condition}", BeyondDouble)).AsText(s));

        using var insert = s.Db.PrepareStatement("insert into t (p, n) values (?, ?)");
        for (var entry = 0; entry < BatchSize; entry++)
            await insert.AddBatch(s, 0.5m, entry == BatchSize / 2 ? BeyondDouble : entry);
        await insert.ExecuteBatch(s);
        await s.AssertLines("select count(*), max(n) from t where p = 0.5", $"{BatchSize}|9007199254740993");
    }

    [Behaviour("sqlite.decimal.reused", Standard.LobDriver, "One statement takes decimals and other values in turn, in a batch and after a schema change too.", On = Target.Provider)]
    public async Task StatementsFollowTheirValues(Scenario s)
    {
        s.Db.RunPlain("create table t (p decimal, hits); insert into t values (19.99, 0)");
        using var update = s.Db.PrepareStatement("update t set hits = hits + 1 where p * 2 > ?");
        foreach (var value in new object[] { 10m, "10", 50m, 10, 10m })
            await update.AddBatch(s, value);
        Expect.Items([1, 0, 0, 1, 1], await update.ExecuteBatch(s));

        using var delete = s.Db.PrepareStatement("delete from t where p < ?").With(10m);
        Assert.Equal(0, await delete.ExecuteUpdate(s));
        s.Db.RunPlain("drop table t; create table t (p); insert into t values (19.99), (1)");
        Assert.Equal(1, await delete.ExecuteUpdate(s));
    }
}
