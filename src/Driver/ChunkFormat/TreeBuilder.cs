using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.ChunkFormat;

/// <summary>Builds a value's tree from left to right, out of new data and whole parts of an older tree. It holds two nodes' entries for each height.</summary>
internal sealed class TreeBuilder(ChunkWriter writer, long lob, ValueHeader header)
{
    private const int ChunkSize = ChunkLimits.ChunkSize;

    private readonly List<List<ChunkEntry>> _levels = [];

    /// <summary>The nodes of an older tree whose entries this one takes over.</summary>
    public IReadOnlyCollection<ChunkKey> Trail { get; init; } = [];

    /// <summary>Writes a new value.</summary>
    public static async ValueTask<ChunkedValue> CreateAsync(ChunkWriter writer, ValueHeader header, LobSource<byte> content, IoMode io)
    {
        var builder = new TreeBuilder(writer, ChunkNumbers.NewLob(), header);
        await builder.WriteAsync(content, isFollowed: false, io).ConfigureAwait(false);
        return await builder.FinishAsync(null, io).ConfigureAwait(false);
    }

    /// <summary>Starts with all that is left of a path.</summary>
    public void StartBefore(TreePath path)
    {
        foreach ((ChunkNode node, int index) in path.Steps)
            Level(node.Height - 1).AddRange(node.Entries[..index]);
    }

    /// <summary>Adds a chunk or a gap.</summary>
    public async ValueTask AddAsync(ChunkEntry entry, IoMode io)
    {
        List<ChunkEntry> bottom = Level(0);
        if (entry.IsGap && bottom is [.., { IsGap: true } last])
            bottom[^1] = last with { Length = last.Length + entry.Length };
        else if (entry.Length > 0)
            bottom.Add(entry);

        for (int level = 0; Level(level).Count >= 2 * ChunkNode.MaxEntries; level++)
            await CloseNodeAsync(level, ChunkNode.MaxEntries, io).ConfigureAwait(false);
    }

    /// <summary>Adds data. If more of the value follows, the last two chunks share the rest, so that insertions leave no trail of tiny ones.</summary>
    public async ValueTask WriteAsync(LobSource<byte> source, bool isFollowed, IoMode io)
    {
        using var buffer = new PooledBuffer<byte>();
        for (long left = source.Length ?? long.MaxValue; left > 0;)
        {
            io.ThrowIfCancelled();
            Memory<byte> piece = buffer.Take(NextChunkSize(left, isFollowed));
            int count = await source.ReadAsync(piece, io).ConfigureAwait(false);
            ChunkEntry entry = header.IsFill(piece.Span[..count]) ? ChunkEntry.Gap(count) : await writer.AddDataAsync(lob, piece.Span[..count], header, io).ConfigureAwait(false);
            await AddAsync(entry, io).ConfigureAwait(false);
            left = count < piece.Length ? 0 : left - count;
        }
    }

    /// <summary>Ends with all that is right of a path, if one is given.</summary>
    public async ValueTask<ChunkedValue> FinishAsync(TreePath? rest, IoMode io)
    {
        ChunkEntry[][] right = [.. (rest?.Steps ?? []).Select(step => step.Node.Entries[(step.Index + 1)..])];
        for (int level = 0; ; level++)
        {
            List<ChunkEntry> entries = Level(level);
            entries.AddRange(right.ElementAtOrDefault(level) ?? []);
            bool isTop = _levels.Skip(level + 1).All(above => above.Count == 0) && right.Skip(level + 1).All(above => above.Length == 0);
            if (isTop && entries.Count <= ChunkNode.MaxEntries)
                return await AddRootAsync(new ChunkNode(level + 1, [.. entries]), io).ConfigureAwait(false);

            // As few nodes as will do share the entries evenly.
            for (int nodes = (entries.Count + ChunkNode.MaxEntries - 1) / ChunkNode.MaxEntries; nodes > 0; nodes--)
                await CloseNodeAsync(level, entries.Count / nodes, io).ConfigureAwait(false);
        }
    }

    /// <summary>Ends with the entries of a node as the whole content.</summary>
    public async ValueTask<ChunkedValue> AddRootAsync(ChunkNode content, IoMode io)
    {
        ChunkNode root = content with { Header = header };
        ChunkEntry stored = await writer.AddNodeAsync(lob, root, header, Trail, io).ConfigureAwait(false);
        return new ChunkedValue(writer.Store, stored.Key, root.AsStored());
    }

    private static int NextChunkSize(long left, bool isFollowed)
    {
        bool sharesRest = isFollowed && left is > ChunkSize and < 2 * ChunkSize;
        if (!sharesRest)
            return (int)Math.Min(left, ChunkSize);

        // Just over half, in whole UTF-16 units.
        long halfInUnits = left / 2 / sizeof(char);
        return (int)((halfInUnits + 1) * sizeof(char));
    }

    private List<ChunkEntry> Level(int level)
    {
        while (_levels.Count <= level)
            _levels.Add([]);
        return _levels[level];
    }

    private async ValueTask CloseNodeAsync(int level, int count, IoMode io)
    {
        var node = new ChunkNode(level + 1, [.. _levels[level].Take(count)]);
        _levels[level].RemoveRange(0, count);
        Level(level + 1).Add(await writer.AddNodeAsync(lob, node, header, Trail, io).ConfigureAwait(false));
    }
}
