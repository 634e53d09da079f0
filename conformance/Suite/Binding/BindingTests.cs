namespace LobDriver.Conformance;

/// <summary>Streams, arrays and Blobs as parameter values.</summary>
public abstract class BindingTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private const string InsertSql = "insert into files (id, name, body) values (?, 'a', ?)";

    [Behaviour("bind.stream", Standard.Jdbc, "A stream that cannot seek and gives short reads is stored whole, with or without its length, and is left open.")]
    public async Task StreamIsStored(Scenario s, SourceLength declared)
    {
        foreach (var length in new[] { 0, 1, 8193, 256 * KiB, Huge })
        {
            var value = Noise(length, length);
            using var source = new SourceStream(value);
            Assert.Equal(1, await s.Execute(InsertSql, length, SizedSource.Of(source, length, declared)));
            Assert.False(source.IsDisposed);
            await s.AssertStored(length, value);
        }
    }

    [Behaviour("bind.stream.range", Standard.Jdbc, "A stream is read from where it stands, and no further than its declared length.")]
    public async Task StreamIsReadFromItsPosition(Scenario s)
    {
        var value = Noise(Large);
        await s.Execute(InsertSql, 1, new MemoryStream(value) { Position = 1000 });
        await s.AssertStored(1, value[1000..]);

        using var seekable = new MemoryStream(value) { Position = 10 };
        await s.Execute(InsertSql, 2, new SizedSource(seekable, Large - 20));
        await s.AssertStored(2, value[10..^10]);

        using var source = new SourceStream(value);
        await s.Execute(InsertSql, 3, new SizedSource(source, Medium));
        await s.AssertStored(3, value[..Medium]);
        Assert.Equal(Medium, source.Given);
    }

    [Behaviour("bind.null-and-empty", Standard.Jdbc, "Every way of binding NULL stores NULL, and every way of binding no bytes stores an empty value.")]
    public async Task NullAndEmptyStayApart(Scenario s)
    {
        using var insert = s.Db.PrepareStatement(InsertSql);
        (Action Bind, byte[]? Expected)[] ways =
        [
            (() => insert.SetNull(2), null),
            (() => insert.SetBytes(2, []), []),
            (() => insert.SetBytes(2, null), null),
            (() => insert.SetBinaryStream(2, Stream.Null), []),
            (() => insert.SetBinaryStream(2, null), null),
            (() => insert.SetBlob(2, Blob.Empty), []),
            (() => insert.SetBlob(2, null), null),
            (() => insert.SetBlob(2, s.Db.CreateBlob()), []),
        ];
        foreach (var (id, (bind, expected)) in ways.Index())
        {
            insert.SetInt32(1, id);
            bind();
            await insert.ExecuteUpdate(s);
            await s.AssertStored(id, expected);
        }
    }

    [Behaviour("bind.empty-then-fill", Standard.Occi, "A row inserted with Blob.Empty can be filled through its locator.")]
    public async Task EmptyMarkerStartsAValue(Scenario s)
    {
        await s.Execute(InsertSql, 1, Blob.Empty);
        await s.Execute(InsertSql, 2, Blob.Empty);
        await (await s.Locate(1)).WriteByStream(s, 1, Noise(Medium));
        await s.AssertStored(1, Noise(Medium));
        await s.AssertStored(2, []);
    }

    [Behaviour("bind.again", Standard.Jdbc, "An array or a Blob stays bound for the next execution, and SetObject takes them and streams too.")]
    public async Task LobsStayBound(Scenario s)
    {
        var value = Noise(Medium);
        var temporary = await s.TemporaryHolding(value);
        using var insert = s.Db.PrepareStatement(InsertSql);
        Action[] steps =
        [
            () => insert.SetBytes(2, value),
            () => { },
            () => insert.SetBlob(2, temporary),
            () => { },
            () => insert.SetObject(2, value),
            () => insert.SetObject(2, temporary),
            () => insert.SetObject(2, new SourceStream(value)),
        ];
        foreach (var (id, step) in steps.Index())
        {
            insert.SetInt32(1, id);
            step();
            await insert.ExecuteUpdate(s);
            await s.AssertStored(id, value);
        }
    }

    [Behaviour("bind.blob.copies", Standard.DbmsLob, "Binding a Blob copies its value, unflushed writes included; afterwards neither side changes the other.", On = Target.AnyLob)]
    public async Task BlobIsCopied(Scenario s, Scope scope)
    {
        var value = Noise(Large);
        var source = await s.BlobHolding(value);
        await s.Within(scope, async () =>
        {
            await source.Append(s, [1]);
            await s.Execute(InsertSql, 2, source);
            await source.Append(s, [2]);
            await (await s.Locate(2)).Append(s, [3]);
        });
        await s.AssertHolds(source, [.. value, 1, 2]);
        await s.AssertStored(2, [.. value, 1, 3]);
    }

    [Behaviour("bind.blob.own-row", Standard.LobDriver, "A locator, or a stream of it, can be bound into its own row.")]
    public async Task BlobIsBoundOntoItself(Scenario s, Scope scope)
    {
        var value = Noise(Large);
        var blob = await s.BlobHolding(value);
        await s.Within(scope, async () =>
        {
            await s.Execute("update files set body = ?", blob);
            await using var tail = await blob.GetBinaryStream(s, 11);
            await s.Execute("update files set body = ?", tail);
        });
        await s.AssertHolds(blob, value[10..]);
    }

    [Behaviour("bind.blob.other-connection", Standard.LobDriver, "A Blob of another connection can be bound.")]
    public async Task BlobCrossesConnections(Scenario s)
    {
        await s.Insert(1, Noise(Large));
        await s.Execute(InsertSql, 2, await s.Locate(1, on: await s.ConnectAnother()));
        await s.AssertStored(2, Noise(Large));
    }

    [Behaviour("bind.stream.same-connection", Standard.LobDriver, "A bound stream may itself read a Blob of the same connection.", On = Target.AnyLob)]
    public async Task SourceMayUseTheConnection(Scenario s, SourceLength declared, Scope scope)
    {
        var value = Noise(Large);
        var blob = await s.BlobHolding(value);
        await s.Within(scope, async () =>
        {
            // The wrapper keeps the driver from recognizing its own stream.
            await using var wrapped = new BufferedStream(await blob.GetBinaryStream(s));
            await s.Execute(InsertSql, 2, SizedSource.Of(wrapped, Large, declared));
        });
        await s.AssertStored(2, value);
    }
}
