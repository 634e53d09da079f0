namespace LobDriver.Conformance;

/// <summary>The calls of <see cref="LobArray"/> with one buffer for each LOB, in the scenario's I/O mode.</summary>
internal static class ArrayCalls
{
    public static async Task<string[]> ReadArray(this Scenario s, params (Subject Lob, long Position, int Length)[] ranges)
    {
        if (s.Place.IsText)
        {
            ClobRead[] texts = [.. ranges.Select(range => new ClobRead(range.Lob.Clob, range.Position, new char[range.Length]))];
            var lengths = await s.Get(() => LobArray.Read(texts), () => LobArray.ReadAsync(texts, s.Token));
            return [.. texts.Zip(lengths, (read, length) => read.Buffer[..length].ToString())];
        }

        BlobRead[] reads = [.. ranges.Select(range => new BlobRead(range.Lob.Blob, range.Position, new byte[range.Length]))];
        var counts = await s.Get(() => LobArray.Read(reads), () => LobArray.ReadAsync(reads, s.Token));
        return [.. reads.Zip(counts, (read, count) => BlobSubject.Units(read.Buffer.Span[..count]))];
    }

    public static Task<int[]> WriteArray(this Scenario s, params (Subject Lob, long Position, string Value)[] changes)
    {
        if (s.Place.IsText)
        {
            ClobWrite[] texts = [.. changes.Select(change => new ClobWrite(change.Lob.Clob, change.Position, change.Value.AsMemory()))];
            return s.Get(() => LobArray.Write(texts), () => LobArray.WriteAsync(texts, s.Token));
        }

        BlobWrite[] writes = [.. changes.Select(change => new BlobWrite(change.Lob.Blob, change.Position, BlobSubject.Bytes(change.Value)))];
        return s.Get(() => LobArray.Write(writes), () => LobArray.WriteAsync(writes, s.Token));
    }
}
