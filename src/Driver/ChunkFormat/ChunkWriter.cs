using LobDriver.Lobs;
using LobDriver.Providers;
using static System.FormattableString;

namespace LobDriver.ChunkFormat;

/// <summary>Stores new chunks many at a time, and keeps the counts of references true. It serves one scope.</summary>
internal sealed class ChunkWriter(ChunkStore store) : IDisposable
{
    private const int FlushSize = 1 << 20;
    private const int MaxQueued = 2048;
    private const int MaxChangesAtOnce = 10_000;

    private readonly PooledBuffer<byte> _buffer = new();
    private readonly List<NewChunk> _queued = [];
    private readonly Dictionary<ChunkKey, int> _changes = [];
    private readonly List<ChunkKey> _held = [];
    private long _lastSerial = ChunkNumbers.NewSerial();
    private int _used;

    public ChunkStore Store => store;

    public ValueTask<ChunkEntry> AddDataAsync(long lob, ReadOnlySpan<byte> content, ValueHeader header, IoMode io)
    {
        bool isShared = header.Options.Deduplicate && store.Route.MayDeduplicate;
        ChunkKey key = isShared ? store.Codec.Cipher.AddressOf(content, header, store.Salt) : new(lob, NextSerial());
        Queue(key, ChunkRole.Data, content, header, height: 0, children: null, trail: null);
        return FlushIfFullAsync(new ChunkEntry(key, content.Length, IsHeld: true), io);
    }

    /// <summary>Stores a node, which has one reference to each distinct child. The writer holds a root until <see cref="ReleaseAsync"/>.</summary>
    public ValueTask<ChunkEntry> AddNodeAsync(long lob, ChunkNode node, ValueHeader header, IReadOnlyCollection<ChunkKey> trail, IoMode io)
    {
        if (node.Height > ChunkTables.MaxHeight)
            throw new LobDriverException(LobErrorCode.TooLarge, "The value is in too many pieces. Copy it to another with a stream.");
        var key = new ChunkKey(lob, ChunkNumbers.OfNode(node.Height, header.IsText, NextSerial()));
        IGrouping<ChunkKey, ChunkEntry>[] children = [.. node.Entries.Where(entry => !entry.IsGap).GroupBy(entry => entry.Key)];
        foreach (IGrouping<ChunkKey, ChunkEntry> uses in children)
        {
            // The node's one reference replaces all that the writer held.
            int held = uses.Count(entry => entry.IsHeld);
            _changes[uses.Key] = _changes.GetValueOrDefault(uses.Key) + 1 - held;
        }

        ChunkRole role = node.Header is null ? ChunkRole.Branch : ChunkRole.Root;
        string childKeys = Json(children.Select(uses => Invariant($"{uses.Key.Lob},{uses.Key.Chunk}")));
        Queue(key, role, node.ToBytes(), header, node.Height, childKeys, trail);
        store.Keep(key, node.AsStored());
        if (node.Header is not null)
            _held.Add(key);
        return FlushIfFullAsync(new ChunkEntry(key, node.Length, IsHeld: true), io);
    }

    /// <summary>Keeps a value from being freed until <see cref="ReleaseAsync"/>. Gives false if it has been.</summary>
    public async ValueTask<bool> TryHoldAsync(ChunkedValue value, IoMode io)
    {
        if (!await store.Route.TryHoldAsync(value.Key, io).ConfigureAwait(false))
            return false;
        _held.Add(value.Key);
        return true;
    }

    /// <summary>Sends all that has been added, which must happen before a row points to any of it.</summary>
    public async ValueTask FlushAsync(IoMode io)
    {
        io.ThrowIfCancelled();
        if (_queued.Count > 0)
            await store.Route.AddAsync(_queued, io).ConfigureAwait(false);
        await AdjustAsync(_changes.Where(change => change.Value != 0), io).ConfigureAwait(false);
        _queued.Clear();
        _changes.Clear();
        _used = 0;
    }

    /// <summary>Lets go of the roots, once the rows have taken theirs. One that reached no row is freed.</summary>
    public ValueTask ReleaseAsync(IoMode io) => AdjustAsync(_held.CountBy(key => key).Select(held => KeyValuePair.Create(held.Key, -held.Value)), io);

    public void Dispose() => _buffer.Dispose();

    private static string Json(IEnumerable<string> rows) => $"[{string.Join(',', rows.Select(row => $"[{row}]"))}]";

    private long NextSerial()
    {
        _lastSerial++;
        return _lastSerial;
    }

    private async ValueTask AdjustAsync(IEnumerable<KeyValuePair<ChunkKey, int>> changes, IoMode io)
    {
        foreach (KeyValuePair<ChunkKey, int>[] part in changes.Chunk(MaxChangesAtOnce))
            await store.Route.AdjustAsync(Json(part.Select(change => Invariant($"{change.Key.Lob},{change.Key.Chunk},{change.Value}"))), io).ConfigureAwait(false);
    }

    private void Queue(ChunkKey key, ChunkRole role, ReadOnlySpan<byte> content, ValueHeader header, int height, string? children, IReadOnlyCollection<ChunkKey>? trail)
    {
        Memory<byte> room = _buffer.Take(FlushSize)[_used..];
        int size = store.Codec.Encode(key, role, content, header, room.Span);
        _queued.Add(new NewChunk(key, room[..size], height, children) { Trail = trail });
        _used += size;
    }

    private async ValueTask<ChunkEntry> FlushIfFullAsync(ChunkEntry added, IoMode io)
    {
        if (_used > FlushSize - ChunkTables.MaxDataSize || _queued.Count == MaxQueued)
            await FlushAsync(io).ConfigureAwait(false);
        return added;
    }
}
