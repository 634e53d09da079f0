using System.Data.Common;
using System.Globalization;

namespace LobDriver.Conformance.Runners;

/// <summary>
/// Makes random changes to a random table through LobDriver, and the same changes to its twin by plain SQL. Both must succeed or
/// fail alike, and leave the same rows and trigger logs. LOBDRIVER_SEED picks other tables.
/// </summary>
internal sealed class TwinWalk(Scenario s, TableParts parts, int round)
{
    private const int Rounds = 6;
    private const int Steps = 14;

    private static readonly int Seed = int.Parse(Environment.GetEnvironmentVariable("LOBDRIVER_SEED") ?? "0", CultureInfo.InvariantCulture);
    private static readonly int[] Lengths = [1, 300, 9_000, 50_000, 70_000];

    private readonly Random random = new(unchecked((Seed * 7919) + (round * 1009) + s.ToString().Sum(letter => letter * 31)));
    private readonly List<string> log = [];
    private readonly Dictionary<int, Subject> locators = [];
    private readonly string ours = $"ours{round}";
    private readonly string twin = $"twin{round}";
    private RandomTable design = null!;
    private DbTransaction? transaction;
    private int rowCount = 1;

    public static async Task RunAll(Scenario s, TableParts parts)
    {
        for (var round = 0; round < Rounds; round++)
        {
            await s.Reconnect(null);
            await new TwinWalk(s, parts, round).Run();
        }
    }

    private async Task Run()
    {
        try
        {
            CreateTables();
            Func<Task>[] moves = [Insert, InsertBatch, UpdateMany, UpdateByCursor, Edit, Edit, Edit, Edit, ChangeSettings, Transact];
            await Insert();
            for (var step = 0; step < Steps; step++)
            {
                await moves[random.Next(moves.Length)]();
                await Compare();
            }

            if (transaction is not null)
                await transaction.Commit(s);
            await Compare();
        }
        catch (Exception error)
        {
            throw new InvalidOperationException($"Seed {Seed}, round {round}, failed after:\n{string.Join('\n', log)}", error);
        }
    }

    private void CreateTables()
    {
        design = new RandomTable(parts, s.Storage, random);
        var plainType = s.Storage.CountSeparateValues is null ? s.Storage.ColumnType : s.Storage.IsText ? parts.PlainTypes.Text : parts.PlainTypes.Bytes;
        string[] statements = [design.Create(ours, s.Storage.ColumnType), .. design.Complete(ours, s.Storage.ColumnType)];
        log.AddRange(statements);
        s.Fixture.CreateTable(s.Db, s.Storage, new Table(ours), statements[0]);
        foreach (var sql in statements.Skip(1).Append(design.Create(twin, plainType)).Concat(design.Complete(twin, plainType)))
            s.Db.RunPlain(sql);
    }

    private Task Insert()
    {
        var (row, value, wantsKeys) = (rowCount++, Value(), random.Next(2) == 0);
        return Both($"insert {row}, {value.Length} long, keys {wantsKeys}", Stream, () => Plain($"insert into {twin} (n, k, body) values ({row}, {design.KeyOf(row)}, @value)", value));

        async Task Stream()
        {
            await using var insert = s.Db.PrepareStatement($"insert into {ours} (n, k, body) values ({row}, {design.KeyOf(row)}, ?)", wantsKeys);
            Assert.Equal(1, await insert.With(Source(value)).ExecuteUpdate(s));
        }
    }

    private Task InsertBatch()
    {
        var (first, value) = (rowCount, Value());
        rowCount += 2;
        var values = $"(n, k, body) select n, {design.KeyType.Value.Replace("#", "n", StringComparison.Ordinal)}";
        return Both($"batch from {first}, {value.Length} long", Batch, () => Plain($"insert into {twin} {values}, @value from (select {first} as n union all select {first + 1}) v", value));

        async Task Batch()
        {
            await using var insert = s.Db.PrepareStatement($"insert into {ours} {values}, ? from (select ? as n) v");
            await insert.AddBatch(s, Source(value), first);
            await insert.AddBatch(s, Source(value), first + 1);
            await insert.ExecuteBatch(s);
        }
    }

    private Task UpdateMany()
    {
        var (condition, value) = ($"n in ({random.Next(rowCount)}, {random.Next(rowCount)})", Value());
        return Both(
            $"update {condition}, {value.Length} long",
            () => s.Execute($"update {ours} set body = ? where {condition}", Source(value)),
            () => Plain($"update {twin} set body = @value where {condition}", value));
    }

    private async Task UpdateByCursor()
    {
        var (row, value) = (random.Next(rowCount), Value());
        if (await TwinValue(row) is not null)
            await Both($"cursor on {row}, {value.Length} long", Update, () => Plain($"update {twin} set body = @value where n = {row}", value));

        async Task Update()
        {
            await using var rows = await s.EditRow($"select body from {ours} where n = {row}");
            rows.UpdateObject(1, Source(value));
            await rows.UpdateRow(s);
        }
    }

    private async Task Edit()
    {
        var row = random.Next(rowCount);
        if (await TwinValue(row) is not { Length: > 0 } old)
            return;

        if (!design.HasKey || !locators.ContainsKey(row))
            locators[row] = (await s.Select($"select body from {ours} where n = {row}")).Single();
        var (lob, at, patch) = (locators[row], random.Next(old.Length), Value());
        var overwritten = old[..at] + patch + old[Math.Min(old.Length, at + patch.Length)..];
        (string Name, Func<Task> Call, string Result)[] edits =
        [
            ("write", () => lob.Write(at + 1, patch), overwritten),
            ("stream", () => lob.WriteByStream(at + 1, patch), overwritten),
            ("array write", () => s.WriteArray((lob, at + 1, patch)), overwritten),
            ("append", () => lob.Append(patch), old + patch),
            ("insert", () => lob.Insert(at + 1, patch), old.Insert(at, patch)),
            ("truncate", () => lob.Truncate(at), old[..at]),
        ];
        var (name, call, result) = edits[random.Next(edits.Length)];
        await Both($"{name} row {row} at {at} of {old.Length}, {patch.Length} long", call, () => Plain($"update {twin} set body = @value where n = {row}", result));
    }

    private Task ChangeSettings()
    {
        // Some settings cannot change inside a transaction.
        foreach (var setting in transaction is null ? random.GetItems(parts.Settings, 3) : [])
        {
            log.Add(setting);
            s.Db.RunPlain(setting);
        }

        return Task.CompletedTask;
    }

    private async Task Transact()
    {
        if (transaction is null)
        {
            log.Add("begin");
            transaction = await s.Begin();
            return;
        }

        var ending = random.Next(2) == 0 ? Ending.Commit : Ending.Rollback;
        log.Add(ending.ToString());
        await transaction.End(s, ending);
        transaction = null;
    }

    private async Task Both(string step, Func<Task> throughLobDriver, Func<Task> byPlainSql)
    {
        log.Add(step);
        var (actual, expected) = (await Attempt(throughLobDriver), await Attempt(byPlainSql));
        Assert.True(actual is null == expected is null, $"LobDriver: {actual?.ToString() ?? "succeeded"}. Plain SQL: {expected?.Message ?? "succeeded"}.");
        Assert.True(actual is null or LobDriverException { Code: LobErrorCode.ConstraintViolation }, actual?.ToString());
    }

    // Releasing the savepoint also applies what a locator has buffered.
    private async Task<DbException?> Attempt(Func<Task> change)
    {
        transaction?.Save("attempt");
        try
        {
            await change();
            transaction?.Release("attempt");
            return null;
        }
        catch (DbException failure)
        {
            transaction?.Rollback("attempt");
            return failure;
        }
    }

    private async Task Compare()
    {
        foreach (var query in new[] { "select n, touched, note from {t} order by n", "select entry from {t}_log order by 1" })
            Assert.Equal(await s.QueryText(query.Replace("{t}", twin, StringComparison.Ordinal)), await s.QueryText(query.Replace("{t}", ours, StringComparison.Ordinal)));

        for (var row = 0; row < rowCount; row++)
        {
            var expected = await TwinValue(row);
            var found = await s.Select($"select body from {ours} where n = {row} and body is not null");
            Assert.Equal(expected is null ? 0 : 1, found.Count);
            if (expected is not null)
                Expect.Text(expected, await found[0].ReadByStream());
            if (expected is not null && s.Storage.CountSeparateValues is null)
                Expect.Text(expected, await PlainValue(ours, row));
        }
    }

    private string Value() => s.Sample(Lengths[random.Next(Lengths.Length)], random.Next());

    private object Source(string value) => s.Place.IsText ? new StringReader(value) : new SourceStream(BlobSubject.Bytes(value));

    private Task<string?> TwinValue(int row) => PlainValue(twin, row);

    private async Task<string?> PlainValue(string table, int row) => await s.Db.PlainScalar(s, $"select body from {table} where n = {row}") switch
    {
        byte[] bytes => BlobSubject.Units(bytes),
        var other => other as string,
    };

    private Task Plain(string sql, string value)
    {
        using var command = s.Db.PlainCommand(sql);
        var parameter = command.CreateParameter();
        (parameter.ParameterName, parameter.Value) = ("value", s.Place.IsText ? value : BlobSubject.Bytes(value));
        command.Parameters.Add(parameter);
        command.ExecuteNonQuery();
        return Task.CompletedTask;
    }
}
