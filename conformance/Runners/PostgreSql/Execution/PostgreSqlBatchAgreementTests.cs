namespace LobDriver.Conformance.Runners;

/// <summary>However a batch travels, it does what its entries would do one by one.</summary>
public sealed class PostgreSqlBatchAgreementTests : ConformanceTests<PostgreSqlFixture>
{
    // Enough for COPY.
    private const int Entries = 105;

    [Behaviour("postgresql.batch.agrees", Standard.LobDriver, "COPY and the pipeline give the rows, counts and failing entry of single statements.", On = Target.Provider)]
    public async Task BatchesAgreeWithSingleStatements(Scenario s, [Cases(typeof(BatchTable))] string name)
    {
        var table = BatchTable.All[name];
        var random = new Random(s.IsAsync ? 1 : 2);
        s.Db.RunPlain($"set time zone 'Asia/Kathmandu'; {table.Create}");
        object?[][] entries = [.. Enumerable.Range(0, Entries).Select(entry => table.Row(random, entry).Select(value => random.Next(8) == 0 ? null : value).Prepend(entry).ToArray())];
        var hasPolicy = await s.Db.PlainScalar(s, "select row_security_active('t')") is true;
        Assert.Equal(table.IsCopied && !hasPolicy, await Compare(s, $"id, {table.Columns}", entries));

        entries[random.Next(1, Entries)][0] = 0;
        await Compare(s, $"id, {table.Columns}", entries);
    }

    [Behaviour("postgresql.batch.first-failure", Standard.LobDriver, "Of several bad entries the first is named, whether the server or the driver refuses it.", On = Target.Provider)]
    public async Task FirstFailureIsNamed(Scenario s)
    {
        s.Db.RunPlain("create domain positive as int check (value > 0); create table t (via text, a int2 not null, b varchar(2), c positive, d numeric(2))");
        (int Column, object? Value)[] faults = [(0, null), (0, 40_000), (1, "long"), (1, "\0"), (2, -1), (2, "text"), (3, 100)];
        foreach (var (index, first) in faults.Index())
        {
            object?[][] entries = [.. Enumerable.Range(0, Entries).Select(_ => new object?[] { 1, "a", 1, 1 })];
            var later = faults[(index + 1) % faults.Length];
            entries[index][first.Column] = first.Value;
            entries[^1][later.Column] = later.Value;
            await Compare(s, "a, b, c, d", entries);
        }
    }

    [Behaviour("postgresql.batch.skipped-lob", Standard.LobDriver, "An entry that a trigger skips leaves no large object behind.", Given = Premise.SeparateValues)]
    public async Task SkippedRowLeavesNoObject(Scenario s)
    {
        s.Db.RunPlain("""
            create function odd() returns trigger language plpgsql as 'begin return case when new.id % 2 = 1 then new end; end';
            create trigger odd before insert on files for each row execute function odd()
            """);
        using var insert = s.Db.PrepareStatement("insert into files (id, name, body) values (?, 'a', ?)");
        await insert.AddBatch(s, 1, Noise(Small));
        await insert.AddBatch(s, 2, Noise(Small));
        Assert.Equal(new long[] { 1, 0 }, await insert.ExecuteBatch(s));
        Assert.Equal(1L, await s.Db.PlainScalar(s, s.Storage.CountSeparateValues!));
    }

    [Behaviour("postgresql.batch.oid-or-bytes", Standard.LobDriver, "A parameter for a large object may be an OID in one entry and bytes in the next.", On = Target.Provider)]
    public async Task OidsAndBytesMix(Scenario s)
    {
        s.Db.RunPlain("create table t (a oid, b oid); select lo_from_bytea(77, 'old')");
        using var insert = s.Db.PrepareStatement("insert into t values (?, ?)");
        await insert.AddBatch(s, 77, Ascii("one"));
        await insert.AddBatch(s, Ascii("two"), Ascii("three"));
        await insert.ExecuteBatch(s);
        Assert.Equal(["old|one", "two|three"], await s.QueryText("select encode(lo_get(a), 'escape'), encode(lo_get(b), 'escape') from t order by 1"));
    }

    [Behaviour("postgresql.batch.arrays", Standard.Jdbc, "An entry has its own copy of an array or list, and of the arrays inside it.", On = Target.Provider)]
    public async Task ArraysAreCopied(Scenario s)
    {
        s.Db.RunPlain("create table t (a int[], b bytea[], c int[])");
        var (numbers, parts, list) = (new int[1], new[] { new byte[1] }, new List<int> { 0 });
        using var insert = s.Db.PrepareStatement("insert into t values (?, ?, ?)");
        for (byte n = 1; n <= 2; n++)
        {
            (numbers[0], parts[0][0], list[0]) = (n, n, n);
            await insert.AddBatch(s, numbers, parts, list);
        }

        await insert.ExecuteBatch(s);
        Assert.Equal(["1|1|1", "2|2|2"], await s.QueryText("select a[1], get_byte(b[1], 0), c[1] from t order by 1"));
    }

    [Behaviour("postgresql.batch.blocked", Standard.Jdbc, "A long batch that waits for a lock can be interrupted, and leaves the lock timeout as it was.", On = Target.Provider)]
    public async Task BlockedBatchStops(Scenario s, Interruption how)
    {
        var other = await s.ConnectAnother();
        using var insert = s.Db.PrepareStatement("insert into files (id, name) values (?, ?)");
        await using var transaction = await s.Begin();
        s.Db.RunPlain("set local lock_timeout = '1h'");
        foreach (var blocker in new[] { "insert into files values (50, 'theirs')", "lock files in share mode" })
        {
            await using var theirs = await other.Begin(s);
            other.RunPlain(blocker);
            await Fill();
            await s.Interrupt(insert, how, () => insert.ExecuteBatch(s));
        }

        await Fill();
        Assert.Equal(Entries, (await insert.ExecuteBatch(s)).Sum());
        Assert.Equal("1h", await s.Db.PlainScalar(s, "show lock_timeout"));

        async Task Fill()
        {
            for (var id = 0; id < Entries; id++)
                await insert.AddBatch(s, id, "mine");
        }
    }

    /// <summary>Runs the entries in all three ways, and says whether COPY was one of them.</summary>
    private static async Task<bool> Compare(Scenario s, string columns, object?[][] entries)
    {
        var marks = string.Join(", ", entries[0].Select(_ => "?"));
        var sql = $"insert into t ({columns}) values ({marks})";
        var singly = await Outcome(s, sql, entries, asBatch: false);
        var pipelined = await Outcome(s, sql.Replace("?", "(?)", StringComparison.Ordinal), entries, asBatch: true);
        var plain = await Outcome(s, sql, entries, asBatch: true);
        Assert.False(pipelined.WasCopied);
        Assert.Equal(singly.Facts, pipelined.Facts);
        Assert.Equal(singly.Facts, plain.Facts);
        return plain.WasCopied;
    }

    private static async Task<(string[] Facts, bool WasCopied)> Outcome(Scenario s, string sql, object?[][] entries, bool asBatch)
    {
        s.Db.RunPlain("select setval(oid, 1, false) from pg_class where relkind = 'S'");
        await using var transaction = await s.Begin();
        using var insert = s.Db.PrepareStatement(sql);
        List<long> counts = [];
        try
        {
            foreach (var values in entries)
            {
                if (asBatch)
                    await insert.AddBatch(s, values);
                else
                    counts.Add(await insert.With(values).ExecuteUpdate(s));
            }

            counts.AddRange(await insert.ExecuteBatch(s));
        }
        catch (LobDriverException error)
        {
            return ([FormattableString.Invariant($"{error.Code} {error.SqlState} at {(asBatch ? error.BatchIndex : counts.Count)}")], false);
        }

        var rows = await s.QueryText("select tableoid::regclass::text, (to_jsonb(t) - 'via')::text from t order by 2");
        return ([string.Join(' ', counts), .. rows], await s.Db.PlainScalar(s, "select bool_and(via like 'COPY%') from t") is true);
    }
}
