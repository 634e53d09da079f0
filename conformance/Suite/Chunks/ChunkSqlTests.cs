using System.Data;

namespace LobDriver.Conformance;

/// <summary>Chunked columns under SQL that the driver does not see through.</summary>
public abstract class ChunkSqlTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("chunks.sql.no-leak", Standard.LobDriver, "Whatever SQL removes or overwrites the last row of a value frees its chunks, and a rollback keeps them.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task StorageFollowsTheRows(Scenario s)
    {
        var (other, value) = (await s.ConnectAnother(), s.Sample(Large));
        other.RunPlain($"{s.Dialect.EnforceForeignKeys}; create table folders (id {s.Dialect.Int64Type} primary key); insert into folders values (1)");
        s.Db.RunPlain($"alter table files add folder {s.Dialect.Int64Type} references folders on delete cascade");
        string[] statements =
        [
            "delete from files",
            "delete from files where id = 1",
            "update files set body = null",
            "insert into files (id, name) values (1, 'b') " + s.Dialect.OnConflict!.Value.Replace,
            "insert into files (id, name, body) select id + 1, name, body from files; update files set id = id + 5; delete from files",
            .. s.Dialect.RowReplacements,
            "update files set folder = 1; delete from folders",
        ];
        foreach (var sql in statements)
        {
            await s.Execute("delete from files");
            var lob = await s.Holding(value);
            other.RunPlain($"begin; {sql}; rollback");
            await lob.AssertReads(value);
            other.RunPlain(sql);
            Assert.True(await s.StoredBytes() == 0, $"Chunks are left after: {sql}");
        }
    }

    [Behaviour("chunks.sql.copy", Standard.LobDriver, "After INSERT … SELECT the two rows share their chunks, and change independently.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task CopiesAreIndependent(Scenario s, Scope scope)
    {
        var value = s.Sample(VeryLarge);
        var first = await s.Holding(value);
        var once = await s.StoredBytes();
        (await s.ConnectAnother()).RunPlain("insert into files (id, name, body) select 2, name, body from files");
        Assert.Equal(once, await s.StoredBytes());

        var second = await s.Find(2);
        await s.Within(scope, async () =>
        {
            await first.Write(5, "one");
            await second.Write(Large, "two");
        });
        await first.AssertReads(value.Overwritten(5, "one"));
        Assert.InRange(await s.StoredBytes(), once, once + (300 * KiB));
        s.Db.RunPlain("delete from files where id = 1");
        await second.AssertReads(value.Overwritten(Large, "two"));
    }

    [Behaviour("chunks.sql.move", Standard.LobDriver, "SQL can swap the values of two chunked columns, and move one to another table.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task ValuesMove(Scenario s)
    {
        await s.AddChunked("files", "preview", s.Storage.Chunks);
        var archive = s.CreateTable(TableShape.TextKey, "archive");
        await s.Execute("insert into files (id, name, body, preview) values (1, 'a', ?, ?)", s.Parameter("body"), s.Parameter("preview"));
        s.Db.RunPlain("update files set body = preview, preview = body");
        await s.AssertRow(1, "preview");
        s.Db.RunPlain($"insert into {archive.Name} select id, name, preview from files; delete from files");
        await (await s.Select($"select body from {archive.Name}")).Single().AssertReads("body");
    }

    [Behaviour("chunks.sql.plain", Standard.LobDriver, "A value that SQL puts straight into the row reads as usual, and moves into chunks when it is changed. An encrypted column refuses it.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task PlainValuesWork(Scenario s)
    {
        var insert = $"insert into files (id, name, body) values (1, 'a', cast('plain' as {s.Storage.ColumnType}))";
        await s.SetColumnOptions(new() { KeyId = Keys.First });
        Assert.Contains("encrypted", (await Expect.Error(LobErrorCode.ConstraintViolation, () => s.Execute(insert))).Message, StringComparison.Ordinal);

        await s.SetColumnOptions(new() { Compress = true });
        await s.Execute(insert);
        var lob = await s.Find();
        await lob.AssertReads("plain");
        Assert.Equal(["lai"], await s.ReadArray((lob, 2, 3)));
        Assert.Null(await lob.Lob.GetOptions(s));
        await s.WriteArray((lob, 7, "!"));
        await lob.AssertReads($"plain{lob.Filler}!");
        Assert.Equal(new ChunkedLobOptions { Compress = true }, await lob.Lob.GetOptions(s));
    }

    [Behaviour("chunks.sql.pointer", Standard.LobDriver, "SQL sees a pointer. Changing it, or storing one that names nothing or the other kind of value, is refused; bound text that looks like one stays text.", On = Target.TextColumns, Given = Premise.Chunks)]
    public async Task PointersAreGuarded(Scenario s)
    {
        await s.Holding("secret");
        var pointer = Assert.IsType<string>(await s.Db.PlainScalar(s, "select body from files"));
        Assert.Matches("^lobdriver:1:[0-9a-f]{16}:[0-9]{19}:[0-9]{19}$", pointer);
        foreach (var derived in new[] { "body || 'more'", "'more' || body", "upper(body)", "substr(body, 1, 20)" })
        {
            await Expect.Error(LobErrorCode.ConstraintViolation, () => s.Execute($"update files set body = {derived}"));
            await Expect.Error(LobErrorCode.ConstraintViolation, () => s.Execute($"insert into files select 2, name, {derived} from files"));
        }

        using (s.Fixture.ActAsOwner(s.Db))
            s.Db.ChunkedLobs.AddBlobColumn("files", "bytes");
        await Expect.Error(LobErrorCode.ConstraintViolation, () => s.Execute($"update files set bytes = cast(body as {s.Fixture.Storages[0].ColumnType})"));
        await Assert.ThrowsAsync<LobDriverException>(() => s.Execute($"update files set body = '{pointer[..29]}{1:D19}{pointer[48..]}'"));
        await s.AssertRow(1, "secret");

        await s.Store(2, pointer);
        await s.AssertRow(2, pointer);
        Assert.Equal(pointer, (await s.QueryRow("select body from files where id = 2")).GetString(1));
    }

    [Behaviour("chunks.sql.forms", Standard.LobDriver, "A parameter goes into chunks from any form of INSERT or UPDATE that passes it on unchanged.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task ParametersFindTheirColumn(Scenario s)
    {
        string[] statements =
        [
            "insert into files values (2, 'b', null), (1, 'a', ?)",
            "insert into files (body, name, id) select ?, 'a', 1",
            $"with one as (select 1 as n) insert into files (id, name, body) select n, 'a', cast(? as {s.Storage.ColumnType}) from one",
            "insert into files values (1, 'a', null); update files as f set (name, body) = ('b', ?) where f.id = 1",
            "insert into files values (1, 'a', null); update files set body = case when id = 1 then ? else body end",
            "insert into files values (1, 'a', null); insert into files values (1, 'a', null) on conflict (id) do update set body = (?)",
        ];
        foreach (var sql in statements)
        {
            await s.Execute($"delete from files; {sql}", s.Parameter("value"));
            var lob = await s.Find();
            await lob.AssertReads("value");
            Assert.True(await lob.Lob.GetOptions(s) is not null, $"The value is not in chunks after: {sql}");
        }
    }

    [Behaviour("chunks.sql.upsert", Standard.LobDriver, "An upsert that computes with its value, or gives it to another column, gets the value and no pointer.", On = Target.TextColumns, Given = Premise.Chunks)]
    public async Task UpsertsSeeWhatTheyNeed(Scenario s)
    {
        const string Upsert = "insert into files values (1, 'a', ?) on conflict (id) do update set";
        await s.SetColumnOptions(new());
        await s.Execute($"insert into files values (1, 'a', 'old'); {Upsert} body = files.body || excluded.body; {Upsert} name = excluded.body", "new", "named");
        await s.AssertRow(1, "oldnew");
        Assert.Equal("named", await s.Db.PlainScalar(s, "select name from files"));
        await s.Execute($"{Upsert} body = coalesce(excluded.body, files.body)", "chunked");
        Assert.NotNull(await (await s.Find()).Lob.GetOptions(s));
    }

    [Behaviour("chunks.sql.encrypted", Standard.LobDriver, "An encrypted column takes no unencrypted value by any way, and no conversion decrypts unless it is given options.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task EncryptionCannotLapse(Scenario s)
    {
        await s.SetColumnOptions(new());
        var earlier = await s.Holding("clear");
        await s.SetColumnOptions(new() { KeyId = Keys.First });
        var secret = await s.Holding("secret", 2);
        Func<Task>[] lapses = [() => earlier.Append("secret"), () => secret.Lob.SetOptions(s, new()), () => s.Execute("insert into files select 3, name, body from files where id = 1")];
        foreach (var lapse in lapses)
            await Expect.Error(LobErrorCode.ConstraintViolation, lapse);

        await secret.Lob.SetOptions(s, new() { KeyId = Keys.Second });
        await s.ToChunked();
        Assert.Equal((Keys.First, Keys.Second), ((await earlier.Lob.GetOptions(s))!.KeyId, (await secret.Lob.GetOptions(s))!.KeyId));
        s.Db.RunPlain("create table copy as select * from files");
        await Expect.Invalid(() => s.ToChunked(table: "copy"));
        s.Db.RunPlain("drop table copy");
    }

    [Behaviour("chunks.sql.anywhere", Standard.LobDriver, "Every getter gives the value, not its pointer, through a view, a union, RETURNING or an ordinary command.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task PointersAreFollowed(Scenario s)
    {
        var value = s.Sample(Medium);
        var bytes = s.Place.IsText ? System.Text.Encoding.UTF8.GetBytes(value) : BlobSubject.Bytes(value);
        await s.Holding(value);
        s.Db.RunPlain("create view shown as select body from files");
        foreach (var sql in new[] { "select body from files", "select * from shown", "select body from files union select body from files", "update files set name = 'b' returning body" })
        {
            await (await s.Select(sql)).Single().AssertReads(value);
            await using var rows = await s.QueryRow(sql);
            Expect.Bytes(bytes, await rows.GetBytes(s, 1));
            Assert.Equal(s.Place.IsText ? value : bytes, rows.GetObject(1));
        }

        foreach (var behavior in new[] { CommandBehavior.Default, CommandBehavior.SequentialAccess })
        {
            using var command = s.Db.PlainCommand("select body from files");
            using var reader = await s.Get(() => command.ExecuteReader(behavior), () => command.ExecuteReaderAsync(behavior, s.Token));
            Assert.True(reader.Read());
            await Subject.Of(s, s.Place.IsText ? reader.GetFieldValue<Clob>(0) : reader.GetFieldValue<Blob>(0)).AssertReads(value);
        }
    }

    [Behaviour("chunks.ado", Standard.LobDriver, "An ordinary command reads pointers, also once its rows have moved, and can write one back beside a stream. With a FetchMode it reads values.", On = Target.TextColumns, Given = Premise.Chunks)]
    public async Task CommandsHandPointersBack(Scenario s)
    {
        await s.Holding("value");
        var pointer = await s.Db.PlainScalar(s, "select body from files");
        using (var query = s.Db.PlainCommand("select body from files"))
        using (var reader = query.ExecuteReader())
        {
            Assert.True(reader.Read());
            s.Db.RunPlain("select 1");
            Assert.Equal(pointer, reader.GetString(0));
        }

        using var command = s.Db.CreateCommand();
        command.CommandText = $"update files set body = {s.Dialect.NamedPlaceholder("body")}, name = {s.Dialect.NamedPlaceholder("name")}";
        foreach (var (name, value) in new[] { ("body", pointer), ("name", new StringReader("b")) })
        {
            var parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = (name, value);
            command.Parameters.Add(parameter);
        }

        Assert.Equal(1, await s.Get(command.ExecuteNonQuery, () => command.ExecuteNonQueryAsync(s.Token)));
        command.Parameters.Clear();
        (command.CommandText, command.FetchMode) = ("select body from files", LobFetchMode.Automatic);
        Assert.Equal("value", await s.Get(command.ExecuteScalar, () => command.ExecuteScalarAsync(s.Token)));
    }

    [Behaviour("chunks.vacuum", Standard.LobDriver, "A vacuum reclaims what a dropped table left and mends wrong counts, and keeps all that rows still need.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task VacuumReclaims(Scenario s, Scope scope)
    {
        var kept = await s.Holding(s.Sample(Large));
        var before = await s.Verify();
        s.CreateTable(TableShape.IntegerKey, "doomed");
        s.Db.RunPlain("insert into doomed select * from files");
        await (await s.Select("select body from doomed")).Single().Append(s.Sample(Huge, 1));
        s.Db.RunPlain($"drop table doomed; update {s.Dialect.ChunkTable("nodes")} set refs = refs + 2");
        var littered = await s.Verify();
        Assert.NotEqual(0, littered.Miscounted);

        await s.Within(scope, async () => Assert.Equal(littered.Chunks - before.Chunks, await s.Vacuum()));
        Assert.Equal(before, await s.Verify());
        await kept.AssertReads(s.Sample(Large));
        s.Db.RunPlain(s.Dialect.Truncate("files"));
        await s.Vacuum();
        Assert.Equal(0, await s.StoredBytes());
    }

    [Behaviour("chunks.vacuum.rebuilt", Standard.LobDriver, "A vacuum refuses to free the values of a table that was rebuilt without its triggers, until the column is chunked again.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task RebuiltTableLosesNothing(Scenario s)
    {
        await s.Holding(s.Sample(Medium));
        s.Db.RunPlain("create table copy as select * from files; drop table files; alter table copy rename to files");
        Assert.Contains("files.body", (await Assert.ThrowsAsync<InvalidOperationException>(s.Vacuum)).Message, StringComparison.Ordinal);
        await s.ToChunked(s.Storage.Chunks);
        Assert.Equal(0, await s.Vacuum());
        await s.AssertRow(1, s.Sample(Medium));
    }
}
