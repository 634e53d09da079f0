using LobDriver.Providers;

namespace LobDriver.ChunkFormat;

/// <summary>Reads ranges of any number of values with one request for all their chunks, and completes them in order.</summary>
internal sealed class ChunkFetch(ChunkStore store)
{
    private readonly List<Piece> _pieces = [];
    private readonly List<ChunkKey> _keys = [];
    private readonly HashSet<ChunkKey> _trail = [];
    private int _next;
    private int _received;

    /// <summary>Told the offset and content of a chunk of which a range took only the start or the middle.</summary>
    public Action<long, ReadOnlySpan<byte>>? OnLeftOver { get; init; }

    /// <summary>Adds a range that is inside the value. An empty one is never completed.</summary>
    public async ValueTask AddAsync(ChunkedValue value, long offset, int count, Func<Memory<byte>> getBuffer, Action? onComplete, IoMode io)
    {
        for (int done = 0; done < count;)
        {
            TreePath path = await store.FindAsync(value, offset + done, io).ConfigureAwait(false);
            _trail.UnionWith(path.Trail);
            (ChunkNode node, int index) = path.Steps[0];
            for (long skip = path.Skip; index < node.Entries.Length && done < count; index++, skip = 0)
            {
                ChunkEntry entry = node.Entries[index];
                int size = (int)Math.Min(entry.Length - skip, count - done);
                long entryStart = offset + done - skip;
                Range target = done..(done + size);
                done += size;
                _pieces.Add(new Piece(value.Header, entry, entryStart, skip, getBuffer, target, done == count ? onComplete : null));
                if (!entry.IsGap)
                    _keys.Add(entry.Key);
            }
        }
    }

    public async ValueTask RunAsync(IoMode io)
    {
        if (_keys.Count > 0)
            await store.Route.ReadAsync(_keys, _trail, Receive, io).ConfigureAwait(false);
        if (_received < _keys.Count)
            throw ChunkErrors.Missing(_keys[_received]);
        FillGaps();
    }

    private void Receive(int index, ReadOnlySpan<byte> stored)
    {
        if (index != _received)
            throw ChunkErrors.Missing(_keys[_received]);
        FillGaps();
        Piece piece = _pieces[_next];
        _next++;
        string? keyId = piece.Header.Options.KeyId;
        ReadOnlySpan<byte> content = store.Codec.Decode(piece.Entry.Key, ChunkRole.Data, stored, ref keyId);
        if (content.Length != piece.Entry.Length)
            throw ChunkErrors.Damaged(piece.Entry.Key, "it does not fit its place");
        Span<byte> target = piece.GetBuffer().Span[piece.Target];
        content.Slice((int)piece.Skip, target.Length).CopyTo(target);
        if (piece.Skip + target.Length < content.Length)
            OnLeftOver?.Invoke(piece.Start, content);
        _received++;
        piece.OnComplete?.Invoke();
    }

    private void FillGaps()
    {
        for (; _next < _pieces.Count && _pieces[_next] is { Entry.IsGap: true } gap; _next++)
        {
            gap.Header.Fill(gap.GetBuffer().Span[gap.Target], gap.Start + gap.Skip);
            gap.OnComplete?.Invoke();
        }
    }

    private readonly record struct Piece(ValueHeader Header, ChunkEntry Entry, long Start, long Skip, Func<Memory<byte>> GetBuffer, Range Target, Action? OnComplete);
}
