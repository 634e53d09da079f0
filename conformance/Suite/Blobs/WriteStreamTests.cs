namespace LobDriver.Conformance;

/// <summary>Streams that write a Blob.</summary>
public abstract class WriteStreamTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private static readonly byte[] Old = Noise(Medium);

    [Behaviour("blob.writer.position", Standard.Jdbc, "A write stream overwrites from its position, grows the value, fills a gap and keeps what follows.", On = Target.AnyLob)]
    public async Task StreamWritesFromItsPosition(Scenario s, Scope scope)
    {
        foreach (var (position, length, pieceSize) in new[] { (1, 10, 1), (Medium - 5, 10_000, 7), (Medium + 500, Medium, Medium), (Medium + 1, VeryLarge, 4096) })
        {
            var blob = await s.BlobHolding(Old);
            var patch = Noise(length, 1);
            await s.Within(scope, () => blob.WriteByStream(s, position, patch, pieceSize));
            await s.AssertHolds(blob, Patched(Old, position, patch));
        }
    }

    [Behaviour("blob.writer.auto-commit", Standard.LobDriver, "In auto-commit a write stream commits on Flush and on Dispose, and not before.")]
    public async Task StreamCommitsOnFlush(Scenario s)
    {
        var other = await s.ConnectAnother();
        var blob = await s.BlobHolding(Old);
        var value = Noise(Huge, 1);
        var stream = await blob.SetBinaryStream(s);
        Assert.True(stream.CanWrite);
        foreach (var piece in value.Chunk(MiB))
            await stream.Write(s, piece);
        await s.AssertStored(1, Old, on: other);

        await stream.Flush(s);
        await s.AssertStored(1, value, on: other);
        stream.WriteByte(7);
        await stream.Dispose(s);
        await s.AssertStored(1, [.. value, 7], on: other);
    }

    [Behaviour("blob.writer.ending", Standard.LobDriver, "A commit takes a stream's unflushed bytes with it; a rollback drops them for good.")]
    public async Task StreamFollowsTheTransaction(Scenario s, Ending ending)
    {
        var other = await s.ConnectAnother();
        var blob = await s.BlobHolding(Old);
        var transaction = await s.Begin();
        var stream = await blob.SetBinaryStream(s);
        await stream.Write(s, Ascii("flushed "));
        await stream.Flush(s);
        await s.AssertStored(1, Old, on: other);
        await stream.Write(s, Ascii("buffered"));

        await transaction.End(s, ending);
        var expected = ending == Ending.Commit ? Patched(Old, 1, Ascii("flushed buffered")) : Old;
        await s.AssertStored(1, expected, on: other);
        await stream.Dispose(s);
        await s.AssertHolds(blob, expected);
    }

    [Behaviour("blob.writer.savepoint", Standard.LobDriver, "A stream's unflushed bytes belong to the side of the savepoint on which they were written.")]
    public async Task StreamFollowsSavepoints(Scenario s)
    {
        var blob = await s.BlobHolding([]);
        using var transaction = await s.Begin();
        var stream = await blob.SetBinaryStream(s);
        await stream.Write(s, Ascii("kept"));
        await transaction.Save(s, "mark");
        await stream.Write(s, Ascii("dropped"));
        await transaction.Rollback(s, "mark");
        await stream.Dispose(s);
        await transaction.Commit(s);
        await s.AssertHolds(blob, Ascii("kept"));
    }

    [Behaviour("blob.writer.before-commands", Standard.LobDriver, "A stream's unflushed bytes are applied before any other command, and the stream goes on.", On = Target.AnyLob)]
    public async Task OtherCallsSeeUnflushedBytes(Scenario s, Scope scope)
    {
        var blob = await s.BlobHolding([]);
        await s.Within(scope, async () =>
        {
            await using var stream = await blob.SetBinaryStream(s);
            await stream.Write(s, Ascii("one"));
            await s.AssertReads(blob, Ascii("one"));
            await stream.Write(s, Ascii("two"));
            if (!s.IsTemporary)
                await s.AssertStored(1, Ascii("onetwo"));
            await stream.Write(s, Ascii("three"));
            await blob.SetBytes(s, 7, Ascii("T"));
        });
        await s.AssertHolds(blob, Ascii("onetwoThree"));
    }

    [Behaviour("blob.writer.copy", Standard.LobDriver, "A read stream can be copied into a write stream of the same connection.", On = Target.AnyLob)]
    public async Task StreamsCopyBetweenBlobs(Scenario s, Scope scope)
    {
        var value = Noise(Large, 1);
        var target = await s.BlobHolding([]);
        await s.Insert(2, value);
        var source = await s.Locate(2);
        await s.Within(scope, async () =>
        {
            await using var reader = await source.GetBinaryStream(s);
            await using var writer = await target.SetBinaryStream(s);
            await s.Run(() => reader.CopyTo(writer), () => reader.CopyToAsync(writer, s.Token));
        });
        await s.AssertHolds(target, value);
    }

    [Behaviour("blob.writer.closed", Standard.Jdbc, "A closed write stream refuses writes, and closing it again writes nothing.", On = Target.AnyLob)]
    public async Task ClosedStreamRefuses(Scenario s)
    {
        var blob = await s.BlobHolding([]);
        var stream = await blob.SetBinaryStream(s);
        await stream.Write(s, [1]);
        await stream.Dispose(s);
        await blob.SetBytes(s, 1, [2]);
        await Expect.Disposed(() => stream.Write(s, [3]));
        await stream.Dispose(s);
        await s.AssertHolds(blob, [2]);
    }
}
