namespace LobDriver.Conformance;

/// <summary>JDBC's calls on a Blob, compared with a byte array.</summary>
internal sealed class BlobWalk(Scenario s, WalkProfile profile) : Walk<byte[]>(s, profile, [])
{
    private readonly List<Blob> locators = [];

    protected override int ModelLength => Model.Length;

    private Blob Blob => locators[Random.Next(locators.Count)];

    protected override async Task<List<Func<Task>>> Start()
    {
        Model = Content(Boundary + Random.Next(-1, 2));
        locators.Add(await S.BlobHolding(Model));
        List<Func<Task>> moves = [Write, Write, Append, Truncate, WriteStream, Read, Read, Length, Search, ReadStream];
        if (!S.IsTemporary)
            moves.AddRange(Transact, Transact, Transact, Rebind, Relocate, CheckRow);
        return moves;
    }

    protected override Task CheckAll() => S.AssertHolds(Blob, Model);

    private async Task Write()
    {
        var (position, bytes) = (Offset() + 1, Content(Count()));
        Log($"write {bytes.Length} at {position}");
        Assert.Equal(bytes.Length, await Blob.SetBytes(S, position, bytes));
        Model = Patched(Model, position, bytes);
    }

    private async Task WriteStream()
    {
        var (position, bytes) = (Offset() + 1, Content(Count()));
        var pieceSize = Random.Next(bytes.Length / 20, bytes.Length) + 1;
        Log($"stream {bytes.Length} to {position} in pieces of {pieceSize}");
        await Blob.WriteByStream(S, position, bytes, pieceSize);
        Model = Patched(Model, position, bytes);
    }

    private async Task Append()
    {
        var bytes = Content(ModelLength > Boundary ? Random.Next(1, 300) : Count());
        Log($"append {bytes.Length}");
        await Blob.Append(S, bytes);
        Model = [.. Model, .. bytes];
    }

    private async Task Truncate()
    {
        var length = Math.Min(Offset(), ModelLength);
        Log($"truncate to {length}");
        await Blob.Truncate(S, length);
        Model = Model[..length];
    }

    private async Task Length()
    {
        Log("length");
        Assert.Equal(ModelLength, await Blob.GetLength(S));
    }

    private async Task Read()
    {
        var (position, count) = (Offset() + 1, Count());
        Log($"read {count} at {position}");
        Expect.Bytes(Slice(Model, position, count), await Blob.GetBytes(S, position, count));
    }

    private async Task ReadStream()
    {
        var start = Math.Min(Offset(), ModelLength);
        Log($"open a stream at {start + 1}");
        await using var stream = await Blob.GetBinaryStream(S, start + 1);
        Assert.Equal(ModelLength - start, stream.Length);
        for (var reads = 0; reads < 3; reads++)
        {
            if (Random.Next(2) == 0)
                stream.Position = Random.Next(ModelLength - start + 1);
            var (position, count) = (start + (int)stream.Position + 1, Count());
            Log($"  read {count} at {position}");
            Expect.Bytes(Slice(Model, position, count), await stream.Take(S, count));
        }
    }

    private async Task Search()
    {
        var found = Slice(Model, Math.Max(1, Offset() - 2), Random.Next(1, 9));
        var pattern = found.Length > 0 ? found : [0];
        var (start, occurrence) = (Random.Next(2) == 0 ? 1 : Offset() + 1, Random.Next(1, 4));
        Log($"search {Convert.ToHexString(pattern)} from {start}, occurrence {occurrence}");
        Assert.Equal(Find(pattern, start, occurrence), await Blob.Position(S, pattern, start, occurrence));
    }

    private async Task Rebind()
    {
        Model = Content(Offset());
        Log($"update to {ModelLength} bytes");
        await S.Execute("update files set body = ?", Random.Next(2) == 0 ? Model : new SourceStream(Model));
    }

    private async Task Relocate()
    {
        Log("another locator");
        locators.Add(await S.Locate(Rows.FirstId));
    }

    private Task CheckRow()
    {
        Log("check the row");
        return S.AssertStored(Rows.FirstId, Model);
    }

    private long Find(byte[] pattern, int start, int occurrence)
    {
        for (var offset = start - 1; offset + pattern.Length <= ModelLength; offset++)
        {
            if (Model[offset] == pattern[0] && Model.AsSpan(offset).StartsWith(pattern) && --occurrence == 0)
                return offset + 1;
        }

        return -1;
    }

    private byte[] Content(int length) => Random.Next(3) == 0 ? Repetitive(length, Random.Next()) : Noise(length, Random.Next());
}
