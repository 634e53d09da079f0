using LobDriver.Providers;

namespace LobDriver.ChunkFormat;

/// <summary>One set of chunk tables as a connection knows it. It loads the nodes of trees, and keeps the latest.</summary>
internal sealed class ChunkStore(ChunkTables tables, string id, byte[] salt, ChunkCodec codec)
{
    private const int MaxKept = 256;

    private readonly Dictionary<ChunkKey, ChunkNode> _kept = [];

    public ChunkTables Tables => tables;

    public string Id => id;

    /// <summary>The version of the tables when their store was last read.</summary>
    public int Version { get; set; }

    /// <summary>The way to the chunks when the store was last read.</summary>
    public ChunkRoute Route { get; set; } = new DirectRoute(tables);

    public byte[] Salt => salt;

    public ChunkCodec Codec => codec;

    public void Keep(ChunkKey key, ChunkNode node)
    {
        if (_kept.Count >= MaxKept)
            _kept.Clear();
        _kept[key] = node;
    }

    /// <summary>Loads roots in one round trip. One that is gone gives null.</summary>
    public async ValueTask<ChunkedValue?[]> LoadAsync(IReadOnlyList<ChunkKey> roots, IoMode io)
    {
        ChunkedValue?[] values = [.. roots.Select(KeptValue)];
        int[] wanted = [.. Enumerable.Range(0, values.Length).Where(i => values[i] is null)];
        ChunkKey[] keys = Array.ConvertAll(wanted, i => roots[i]);
        if (keys.Length > 0)
            await Route.ReadAsync(keys, trail: keys, Take, io).ConfigureAwait(false);
        return values;

        void Take(int index, ReadOnlySpan<byte> stored)
        {
            ChunkKey key = roots[wanted[index]];
            values[wanted[index]] = new ChunkedValue(this, key, Parse(key, ChunkRole.Root, stored, null));
        }
    }

    /// <summary>Finds a byte that is inside the value.</summary>
    public async ValueTask<TreePath> FindAsync(ChunkedValue value, long offset, IoMode io)
    {
        var steps = new (ChunkNode, int)[value.Root.Height];
        List<ChunkKey> trail = [value.Key];
        for (ChunkNode node = value.Root; ;)
        {
            int index = 0;
            for (; offset >= node.Entries[index].Length; index++)
                offset -= node.Entries[index].Length;
            steps[node.Height - 1] = (node, index);
            if (node.Height == 1)
                return new TreePath(steps, offset) { Trail = trail };
            ChunkEntry child = node.Entries[index];
            node = await LoadChildAsync(node, child, trail, value.Header, io).ConfigureAwait(false);
            trail.Add(child.Key);
        }
    }

    private ChunkedValue? KeptValue(ChunkKey key) => _kept.GetValueOrDefault(key) is { Header: not null } root ? new ChunkedValue(this, key, root) : null;

    private async ValueTask<ChunkNode> LoadChildAsync(ChunkNode parent, ChunkEntry entry, List<ChunkKey> trail, ValueHeader header, IoMode io)
    {
        if (!_kept.TryGetValue(entry.Key, out ChunkNode? child))
            await Route.ReadAsync([entry.Key], trail, (_, stored) => child = Parse(entry.Key, ChunkRole.Branch, stored, header.Options.KeyId), io).ConfigureAwait(false);
        if (child is null)
            throw ChunkErrors.Missing(entry.Key);
        if (child.Height != parent.Height - 1 || child.Length != entry.Length)
            throw ChunkErrors.Damaged(entry.Key, "it does not fit its place");
        return child;
    }

    private ChunkNode Parse(ChunkKey key, ChunkRole role, ReadOnlySpan<byte> stored, string? keyId)
    {
        ReadOnlySpan<byte> content = codec.Decode(key, role, stored, ref keyId);
        var node = ChunkNode.Parse(key, content, role == ChunkRole.Root, keyId);
        Keep(key, node);
        return node;
    }
}
