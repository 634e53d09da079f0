using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Chunks;

/// <summary>Makes the version of a value that a change gives. It shares with the old one all that the change does not touch.</summary>
internal sealed class TreeSplice(ChunkedValue old, LobSplice splice) : IDisposable
{
    private readonly PooledBuffer<byte> _edges = new();
    private TreePath? _left;
    private TreePath? _right;
    private Memory<byte> _before;
    private Memory<byte> _after;

    /// <summary>How many bytes of the old value are written again.</summary>
    public int EdgeSize => _before.Length + _after.Length;

    public static async ValueTask<ChunkedValue> RunAsync(ChunkWriter writer, ChunkedValue old, LobSplice splice, LobSource<byte> data, IoMode io)
    {
        using var change = new TreeSplice(old, splice);
        var fetch = new ChunkFetch(old.Store);
        await change.FindEdgesAsync(fetch, io).ConfigureAwait(false);
        await fetch.RunAsync(io).ConfigureAwait(false);
        return await change.BuildAsync(writer, data, io).ConfigureAwait(false);
    }

    /// <summary>Asks for what is left of the chunks that the change cuts. A short one just before the new data is written again too, so that small writes gather.</summary>
    public async ValueTask FindEdgesAsync(ChunkFetch fetch, IoMode io)
    {
        (long start, long end) = (splice.Offset - splice.Gap, splice.OldLength - splice.Tail);
        _left = start > 0 ? await old.Store.FindAsync(old, start - 1, io).ConfigureAwait(false) : null;
        _right = end < old.Length ? await old.Store.FindAsync(old, end, io).ConfigureAwait(false) : null;
        int before = _left is { Entry.IsGap: false } left && (left.Skip + 1 < left.DataLength || (left.DataLength < ChunkCodec.ChunkSize && splice is { Gap: 0, Inserted: > 0 })) ? (int)left.Skip + 1 : 0;
        int after = _right is { Entry.IsGap: false, Skip: > 0 } right ? right.DataLength - (int)right.Skip : 0;

        // Within one chunk, both edges come with one read.
        int between = before > 0 && after > 0 && _right!.Skip == before + end - start ? (int)(end - start) : -1;
        Memory<byte> edges = _edges.Take(before + Math.Max(between, 0) + after);
        _before = edges[..before];
        _after = edges[^after..];
        await fetch.AddAsync(old, start - before, between < 0 ? before : edges.Length, () => edges, null, io).ConfigureAwait(false);
        await fetch.AddAsync(old, end, between < 0 ? after : 0, () => _after, null, io).ConfigureAwait(false);
    }

    /// <summary>Writes the new version, once the fetch has run.</summary>
    public async ValueTask<ChunkedValue> BuildAsync(ChunkWriter writer, LobSource<byte> data, IoMode io)
    {
        var builder = new TreeBuilder(writer, old.Key.Lob, old.Header);
        if (_left is not null)
            builder.StartBefore(_left);

        if (_left is not null && _before.IsEmpty)
            await builder.AddAsync(_left.Entry with { Length = _left.Skip + 1 }, io).ConfigureAwait(false);

        await builder.AddAsync(new ChunkEntry(default, splice.Gap), io).ConfigureAwait(false);
        await builder.WriteAsync(new ConcatSource<byte>(new MemorySource<byte>(_before), data, new MemorySource<byte>(_after)), isFollowed: _right is not null, io).ConfigureAwait(false);
        if (_right is not null && _after.IsEmpty)
            await builder.AddAsync(_right.Entry with { Length = _right.Entry.Length - _right.Skip }, io).ConfigureAwait(false);

        return await builder.FinishAsync(_right, io).ConfigureAwait(false);
    }

    public void Dispose() => _edges.Dispose();
}
