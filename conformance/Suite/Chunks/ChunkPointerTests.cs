using System.Data;
using System.Data.Common;
using System.Text;

namespace LobDriver.Conformance;

/// <summary>Pointers that have left their chunked column, or their chunks.</summary>
public abstract class ChunkPointerTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private const string OtherStore = "0123456789abcdef";
    private const string ForeignPointer = $"lobdriver:1:{OtherStore}:0000000000000000001:0000000000000000002";

    // With the smaller ones, a pointer is longer than what comes with its row.
    private static readonly int[] PrefetchSizes = [0, 16, 8 * KiB];

    [Behaviour("chunks.pointer.no-tables", Standard.LobDriver, "In a database without chunk tables, a pointer is an error and never content.", On = Target.AllColumns, Given = Premise.Convertible)]
    public async Task PointerWithoutChunkTablesFails(Scenario s)
    {
        s.Db.RunPlain($"create table restored (id {s.Dialect.Int64Type} primary key, body {InlineType(s)})");
        await s.Execute("insert into restored values (1, ?)", s.Parameter(ForeignPointer));
        await AssertStoreIsMissed(s, "restored", OtherStore);
    }

    [Behaviour("chunks.pointer.other-store", Standard.LobDriver, "Beside the chunk tables of another store, a pointer is an error that names its own, in a chunked column as in an ordinary one.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task PointerIntoAnotherStoreFails(Scenario s)
    {
        await s.Holding(s.Sample(Medium));
        var store = Assert.IsType<string>(await s.Db.PlainScalar(s, $"select id from {s.Dialect.ChunkTable("store")}"));
        s.Db.RunPlain("create table restored as select * from files");
        s.LeavesChunks = true;
        var chunks = await StoredChunk.All(s);
        foreach (var chunk in chunks)
            await chunk.Delete(s);
        await s.Execute($"update {s.Dialect.ChunkTable("store")} set id = ?", OtherStore);

        await AssertStoreIsMissed(s, "restored", store);
        await AssertStoreIsMissed(s, "files", store);

        await s.Execute($"update {s.Dialect.ChunkTable("store")} set id = ?", store);
        await s.Execute("delete from files");
    }

    [Behaviour("chunks.pointer.lookalike", Standard.LobDriver, "A value that only resembles a pointer is content.", On = Target.AllColumns, Given = Premise.Convertible)]
    public async Task LookalikesAreContent(Scenario s)
    {
        foreach (var value in new[] { ForeignPointer.Replace('a', 'x'), ForeignPointer[..^1] + "x", ForeignPointer + "0" })
        {
            await s.Holding(value);
            await (await s.Find()).AssertReads(value);
            await using var rows = await s.QueryRow("select body from files");
            Expect.Bytes(Ascii(value), await rows.GetBytes(s, 1));
        }
    }

    [Behaviour("chunks.pointer.copied", Standard.LobDriver, "Every way of reading follows a pointer that was copied into an ordinary column, whatever the prefetch size.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task CopiedPointerIsFollowed(Scenario s)
    {
        var value = s.Sample(Medium);
        await s.Holding(value);
        s.Db.RunPlain("create table backup as select * from files");
        s.LeavesChunks = true;
        foreach (var options in EachFetchSetting())
        {
            await s.Reconnect(options);
            foreach (var read in Reads(s, "backup"))
                Expect.Text(value, await read());
        }
    }

    [Behaviour("chunks.pointer.read-only", Standard.LobDriver, "The locator of a copied pointer is read-only, needs no spill, and lasts as long as the value.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task CopiedPointerGivesAReadOnlyLocator(Scenario s)
    {
        var value = s.Sample(Large);
        await s.Holding(value);
        s.Db.RunPlain("create table backup as select * from files");
        s.LeavesChunks = true;
        await s.Reconnect(new() { SpillThreshold = KiB, SpillQuota = 0, PrefetchSize = 0 });
        var lob = (await s.Select("select body from backup")).Single();
        foreach (var write in lob.Writes(await s.Temporary("a")))
            Assert.Contains("ConvertToChunked", (await Assert.ThrowsAsync<InvalidOperationException>(write)).Message, StringComparison.Ordinal);

        await lob.AssertReads(value);
        await s.Store(2, lob);
        await s.AssertRow(2, value);
        await s.Execute("delete from files");
        await Expect.Error(LobErrorCode.ValueGone, () => lob.ReadByStream());
        await Expect.Error(LobErrorCode.ValueGone, () => s.Store(3, lob));
    }

    private static string InlineType(Scenario s) => s.Place.IsText ? s.Dialect.TextType : s.Fixture.Storages[0].ColumnType;

    private static IEnumerable<LobOptions> EachFetchSetting() =>
        from size in PrefetchSizes
        from mode in new[] { LobFetchMode.Automatic, LobFetchMode.Lazy }
        select new LobOptions { PrefetchSize = size, FetchMode = mode, CommandFetchMode = mode };

    private static async Task AssertStoreIsMissed(Scenario s, string table, string store)
    {
        foreach (var options in EachFetchSetting())
        {
            await s.Reconnect(options);
            foreach (var read in Reads(s, table))
                Assert.Contains($"store {store}", (await Expect.Error(LobErrorCode.ChunkMissing, read)).Message, StringComparison.Ordinal);
        }
    }

    /// <summary>One call of each kind that reads the table's only value.</summary>
    private static Func<Task<string>>[] Reads(Scenario s, string table)
    {
        var sql = $"select body from {table}";
        return
        [
            () => FromRow(async rows => Units(await rows.Get<object>(s, 1))),
            () => FromRow(async rows => s.Place.IsText ? Encoding.UTF8.GetString((await rows.GetBytes(s, 1))!) : Units(await rows.GetBytes(s, 1))),
            () => FromRow(async rows => s.Place.IsText ? rows.GetString(1)! : Units(await rows.Get<Stream>(s, 1))),
            () => FromRow(async rows => s.Place.IsText ? Units(await rows.Get<TextReader>(s, 1)) : Units(rows.GetObject(1))),
            async () => await (await s.Select(sql)).Single().Fetch(1, Large),
            async () => await (await s.Select(sql)).Single().ReadByStream(),
            async () => (await s.ReadArray(((await s.Select(sql)).Single(), 1, Large))).Single(),
            async () => await (await s.Select($"{sql} union all {sql}"))[0].ReadByStream(),
            async () => Units(await s.Db.PlainScalar(s, sql)),
            () => FromCommand(null, default, async reader => Units(await reader.Field<object>(s, 0))),
            () => FromCommand(null, default, async reader => await (await reader.Lob(s, 0)).ReadByStream()),
            () => FromCommand(LobFetchMode.Snapshot, default, async reader => await (await reader.Lob(s, 0)).ReadByStream()),
            () => FromCommand(LobFetchMode.Snapshot, CommandBehavior.SequentialAccess, async reader => await (await reader.Lob(s, 0)).ReadByStream()),
        ];

        async Task<string> FromRow(Func<ResultSet, Task<string>> read)
        {
            await using var rows = await s.QueryRow(sql);
            return await read(rows);
        }

        async Task<string> FromCommand(LobFetchMode? mode, CommandBehavior behavior, Func<DbDataReader, Task<string>> read)
        {
            await using var command = s.Command(sql);
            command.FetchMode = mode;
            await using var reader = await command.FirstRow(s, behavior);
            return await read(reader);
        }
    }

    private static string Units(object? value) => value switch
    {
        string text => text,
        TextReader reader => reader.ReadToEnd(),
        Stream stream => new StreamReader(stream, Encoding.Latin1, detectEncodingFromByteOrderMarks: false).ReadToEnd(),
        _ => BlobSubject.Units(Assert.IsType<byte[]>(value)),
    };
}
