using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.ChunkFormat;

/// <summary>Makes the version of a value that a change gives. It shares with the old one all that the change does not touch.</summary>
internal sealed class TreeSplice(ChunkedValue old, LobSplice splice) : IDisposable
{
    // A chunk joins what follows it unless it is this many times as long.
    private const int AlikeRatio = 2;

    // Below this length, a chunk costs less to write again than to list in each new version.
    private const int MinKeptChunk = 512;

    private readonly PooledBuffer<byte> _edges = new();
    private TreePath? _left;
    private TreePath? _right;
    private Memory<byte> _before;
    private Memory<byte> _after;

    /// <summary>How many bytes of the old value are written again.</summary>
    public int EdgeSize => _before.Length + _after.Length;

    private bool AddsRightAfterLeft => splice is { Gap: 0, Inserted: > 0 };

    /// <summary>Whether new data follows a whole chunk, and only a gap or nothing follows the new data.</summary>
    private bool GrowsAtAnEnd
    {
        get
        {
            bool followsWholeChunk = _left is { Entry.IsGap: false } left && left.Skip + 1 == left.DataLength;
            return AddsRightAfterLeft && followsWholeChunk && _right is not { Entry.IsGap: false };
        }
    }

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
        int before = GrowsAtAnEnd ? GatherShortChunks() : RewrittenBefore();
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

    /// <summary>Gives the last of the entries that together are less than a full chunk, and are no gaps.</summary>
    private static ReadOnlySpan<ChunkEntry> ShortRunIn(ReadOnlySpan<ChunkEntry> entries, out long length)
    {
        int first = entries.Length;
        length = 0;
        while (first > 0 && entries[first - 1] is { IsGap: false } entry && entry.Length < ChunkLimits.ChunkSize - length)
        {
            length += entry.Length;
            first--;
        }

        return entries[first..];
    }

    /// <summary>
    /// Moves the left edge back over the short chunks that join the new data, and gives their length. A chunk joins once
    /// what follows it is about as long, or all of them fill one. So small appends write each byte only a few times.
    /// </summary>
    private int GatherShortChunks()
    {
        ReadOnlySpan<ChunkEntry> run = ShortRunIn(_left!.EntriesSoFar, out long runLength);
        bool fillsAChunk = splice.Inserted >= ChunkLimits.ChunkSize - runLength;
        int count = 0;
        int gathered = 0;
        while (count < run.Length)
        {
            int length = (int)run[^(count + 1)].Length;
            bool joins = fillsAChunk || length < MinKeptChunk || length < AlikeRatio * (gathered + splice.Inserted);
            if (!joins)
                break;
            gathered += length;
            count++;
        }

        if (count > 0)
            _left = _left.Back(count - 1);
        return gathered;
    }

    private int RewrittenBefore()
    {
        if (_left is not { Entry.IsGap: false } left)
            return 0;
        long kept = left.Skip + 1;
        bool isCut = kept < left.DataLength;

        // A short chunk just before new data is written again too, so that insertions leave no trail of tiny ones.
        bool gathers = left.DataLength < ChunkLimits.ChunkSize && AddsRightAfterLeft;
        return isCut || gathers ? (int)kept : 0;
    }

    private int RewrittenAfter() => _right is { Entry.IsGap: false, Skip: > 0 } right ? right.DataLength - (int)right.Skip : 0;
}
