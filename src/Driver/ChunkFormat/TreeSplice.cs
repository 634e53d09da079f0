using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.ChunkFormat;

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

    /// <summary>Asks for what is left of the chunks that the change cuts.</summary>
    public async ValueTask FindEdgesAsync(ChunkFetch fetch, IoMode io)
    {
        long start = splice.Offset - splice.Gap;
        long end = splice.OldLength - splice.Tail;
        _left = start > 0 ? await old.Store.FindAsync(old, start - 1, io).ConfigureAwait(false) : null;
        _right = end < old.Length ? await old.Store.FindAsync(old, end, io).ConfigureAwait(false) : null;
        int before = RewrittenBefore();
        int after = RewrittenAfter();

        // Within one chunk, both edges come with one read, and so does what lies between them.
        bool isInOneChunk = before > 0 && after > 0 && _right!.Skip == before + end - start;
        int between = isInOneChunk ? (int)(end - start) : 0;
        Memory<byte> edges = _edges.Take(before + between + after);
        _before = edges[..before];
        _after = edges[^after..];
        await fetch.AddAsync(old, start - before, isInOneChunk ? edges.Length : before, () => edges, null, io).ConfigureAwait(false);
        if (!isInOneChunk)
            await fetch.AddAsync(old, end, after, () => _after, null, io).ConfigureAwait(false);
    }

    /// <summary>Writes the new version, once the fetch has run.</summary>
    public async ValueTask<ChunkedValue> BuildAsync(ChunkWriter writer, LobSource<byte> data, IoMode io)
    {
        var builder = new TreeBuilder(writer, old.Key.Lob, old.Header) { Trail = [.. _left?.Trail ?? [], .. _right?.Trail ?? []] };
        if (_left is not null)
            builder.StartBefore(_left);

        if (_left is not null && _before.IsEmpty)
            await builder.AddAsync(_left.Entry with { Length = _left.Skip + 1 }, io).ConfigureAwait(false);

        await builder.AddAsync(ChunkEntry.Gap(splice.Gap), io).ConfigureAwait(false);
        await builder.WriteAsync(new ConcatSource<byte>(new MemorySource<byte>(_before), data, new MemorySource<byte>(_after)), isFollowed: _right is not null, io).ConfigureAwait(false);
        if (_right is not null && _after.IsEmpty)
            await builder.AddAsync(_right.Entry with { Length = _right.Entry.Length - _right.Skip }, io).ConfigureAwait(false);

        return await builder.FinishAsync(_right, io).ConfigureAwait(false);
    }

    public void Dispose() => _edges.Dispose();

    private int RewrittenBefore()
    {
        if (_left is not { Entry.IsGap: false } left)
            return 0;
        long kept = left.Skip + 1;
        bool isCut = kept < left.DataLength;

        // A short chunk just before new data is written again too, so that small writes gather.
        bool gathers = left.DataLength < ChunkLimits.ChunkSize && splice is { Gap: 0, Inserted: > 0 };
        return isCut || gathers ? (int)kept : 0;
    }

    private int RewrittenAfter() => _right is { Entry.IsGap: false, Skip: > 0 } right ? right.DataLength - (int)right.Skip : 0;
}
