using System.ComponentModel.DataAnnotations.Schema;
using LobDriver.Objects;

namespace LobDriver.Conformance;

/// <summary>LOBs that pass from one persistent object to another.</summary>
public abstract class ObjectLobTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private const int Short = 3;
    private const int AbovePrefetch = 70_000;

    [Behaviour("object.lob-swap", Standard.LobDriver, "Objects that swap or rotate their LOBs each get the value that the other had before the flush.", On = Target.AllColumns)]
    public async Task LobsRotate(Scenario s)
    {
        var (session, files, values) = await Load(s, Short, Short, AbovePrefetch);
        (files[0].Value, files[1].Value) = (files[1].Value, files[0].Value);
        await MarkAndFlush(s, session, files);
        await AssertRows(s, values[1], values[0], values[2]);

        (files[0].Value, files[1].Value, files[2].Value) = (files[2].Value, files[0].Value, files[1].Value);
        await MarkAndFlush(s, session, files);
        await AssertRows(s, values[2], values[1], values[0]);
    }

    [Behaviour("object.lob-swap-singly", Standard.LobDriver, "A rotation of LOBs comes out right if its objects are marked and flushed one by one.", On = Target.AllColumns)]
    public async Task LobsRotateOverSeveralFlushes(Scenario s)
    {
        var (session, files, values) = await Load(s, Short, AbovePrefetch, Short);
        (files[0].Value, files[1].Value, files[2].Value) = (files[1].Value, files[2].Value, files[0].Value);
        foreach (var file in new[] { files[1], files[0], files[2] })
            await MarkAndFlush(s, session, file);
        await AssertRows(s, values[1], values[2], values[0]);
    }

    [Behaviour("object.lob-move", Standard.LobDriver, "A LOB moves from an object that is cleared, given another key or deleted, whichever is written first.", On = Target.AllColumns)]
    public async Task LobOutlivesItsRow(Scenario s)
    {
        var (session, files, values) = await Load(s, AbovePrefetch, Short, Short);
        (files[0].Value, files[1].Value) = (null, files[0].Value);
        await MarkAndFlush(s, session, files);
        await s.AssertRow(2, values[0]);

        (files[2].Id, files[0].Value) = (4, files[2].Value);
        await MarkAndFlush(s, session, files[2], files[0]);
        await s.AssertRow(1, values[2]);

        files[0].Value = files[1].Value;
        files[0].MarkModified();
        files[1].MarkDeleted();
        await files[1].Flush(s);
        await session.Flush(s);
        await s.AssertRow(1, values[0]);

        files[0].Value = files[2].Value;
        files[2].MarkDeleted();
        await MarkAndFlush(s, session, files[0]);
        await s.AssertRow(1, values[2]);
        await s.AssertIds(1);
    }

    [Behaviour("object.lob-members", Standard.LobDriver, "Two members of one object swap their LOBs.", On = Target.AllColumns)]
    public async Task MembersSwap(Scenario s)
    {
        s.Require(Capability.Locators | Capability.Savepoints);
        if (s.Storage.Chunks is { } options)
            await s.AddChunked("files", "spare", options);
        else
            await s.Execute($"alter table files add spare {s.Storage.ColumnType}");
        string[] values = [s.Sample(600_000, 1), s.Sample(500_000, 2)];
        await s.Execute("insert into files (id, name, body, spare) values (1, 'a', ?, ?)", s.Parameter(values[0]), s.Parameter(values[1]));
        var session = new ObjectSession(s.Db);
        if (s.Place.IsText)
        {
            var pair = (await session.Fetch<ClobPair>(s, 1))!;
            (pair.Body, pair.Spare) = (pair.Spare, pair.Body);
            await MarkAndFlush(s, session, pair);
        }
        else
        {
            var pair = (await session.Fetch<BlobPair>(s, 1))!;
            (pair.Body, pair.Spare) = (pair.Spare, pair.Body);
            await MarkAndFlush(s, session, pair);
        }

        await s.AssertRow(1, values[1]);
        await s.Execute("update files set body = spare");
        await s.AssertRow(1, values[0]);
    }

    [Behaviour("object.lob-replaced", Standard.LobDriver, "A LOB that no object held when a flush replaced it is refused afterwards, rather than taken for the new value.", On = Target.AllColumns)]
    public async Task ReplacedLobIsRefused(Scenario s)
    {
        var (session, files, values) = await Load(s, Short, Short, Short);
        var replaced = files[0].Value;
        files[0].Value = files[1].Value;
        await MarkAndFlush(s, session, files[0]);
        files[2].Value = replaced;
        await Expect.Error(LobErrorCode.ValueGone, () => MarkAndFlush(s, session, files[2]));
        await AssertRows(s, values[1], values[1], values[2]);
    }

    [Behaviour("object.lob-content-type", Standard.LobDriver, "A chunked LOB keeps its content type through a swap.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task ContentTypeFollowsASwap(Scenario s)
    {
        var (session, files, _) = await Load(s, Short, Short);
        await files[0].Value!.SetContentType(s, "text/first");
        await files[0].Refresh(s);
        (files[0].Value, files[1].Value) = (files[1].Value, files[0].Value);
        await MarkAndFlush(s, session, files);
        Assert.Equal((null, "text/first"), (await files[0].Value!.GetContentType(s), await files[1].Value!.GetContentType(s)));

        (files[0].Value, files[1].Value) = (files[1].Value, files[0].Value);
        await MarkAndFlush(s, session, files[1]);
        await MarkAndFlush(s, session, files[0]);
        Assert.Equal(("text/first", null), (await files[0].Value!.GetContentType(s), await files[1].Value!.GetContentType(s)));
    }

    [Behaviour("object.lob-retry", Standard.LobDriver, "After a rollback, one flush gives each object the LOB that several had given it.", On = Target.AllColumns)]
    public async Task RetryStoresTheSameLobs(Scenario s)
    {
        var (session, files, values) = await Load(s, Short, AbovePrefetch, Short);
        await using (await s.Begin())
        {
            (files[0].Value, files[1].Value) = (files[1].Value, files[0].Value);
            await MarkAndFlush(s, session, files[0], files[1]);
            files[2].Value = files[0].Value;
            await MarkAndFlush(s, session, files[2]);
        }

        await AssertRows(s, values);
        await session.Flush(s);
        await AssertRows(s, values[1], values[0], values[1]);
    }

    private static async Task<(ObjectSession Session, Holder[] Files, string[] Values)> Load(Scenario s, params int[] lengths)
    {
        s.Require(Capability.Locators | Capability.Savepoints);
        string[] values = [.. lengths.Select((length, seed) => $"{seed}{s.Sample(length, seed)}")];
        foreach (var (place, value) in values.Index())
            await s.Store(place + 1, s.Parameter(value));
        var session = new ObjectSession(s.Db);
        const string All = "1 = 1 order by id";
        IReadOnlyList<Holder> files = s.Place.IsText ? await session.Select<ClobHolder>(s, All) : await session.Select<BlobHolder>(s, All);
        return (session, [.. files], values);
    }

    private static Task MarkAndFlush(Scenario s, ObjectSession session, params PersistentObject[] changed)
    {
        foreach (var target in changed)
            target.MarkModified();
        return session.Flush(s);
    }

    private static async Task AssertRows(Scenario s, params string[] values)
    {
        foreach (var (place, value) in values.Index())
            await s.AssertRow(place + 1, value);
    }

    private abstract class Holder : PersistentObject
    {
        public long Id { get; set; }

        [NotMapped]
        public abstract Lob? Value { get; set; }
    }

    [Table("files")]
    private sealed class BlobHolder : Holder
    {
        public Blob? Body { get; set; }

        [NotMapped]
        public override Lob? Value { get => Body; set => Body = (Blob?)value; }
    }

    [Table("files")]
    private sealed class ClobHolder : Holder
    {
        public Clob? Body { get; set; }

        [NotMapped]
        public override Lob? Value { get => Body; set => Body = (Clob?)value; }
    }

    [Table("files")]
    private sealed class BlobPair : PersistentObject
    {
        public Blob? Body { get; set; }

        public Blob? Spare { get; set; }
    }

    [Table("files")]
    private sealed class ClobPair : PersistentObject
    {
        public Clob? Body { get; set; }

        public Clob? Spare { get; set; }
    }
}
