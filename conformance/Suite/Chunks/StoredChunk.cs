using System.Buffers.Binary;
using System.IO.Hashing;

namespace LobDriver.Conformance;

/// <summary>A row of the chunk table, as the format's specification describes it.</summary>
internal sealed record StoredChunk(long Lob, long Chunk, byte[] Data)
{
    public const int VersionAt = 8;

    public bool IsRoot => Data[9] == 2;

    public static async Task<List<StoredChunk>> All(Scenario s)
    {
        await using var rows = await s.Query($"select lob, chunk, data from {s.Dialect.ChunkTable("chunks")} order by lob, chunk");
        List<StoredChunk> chunks = [];
        while (await rows.Next(s))
            chunks.Add(new(rows.GetInt64(1), rows.GetInt64(2), (await rows.GetBytes(s, 3))!));

        return chunks;
    }

    /// <summary>Stores other bytes under a right checksum, as a forger would.</summary>
    public Task Forge(Scenario s, byte[] data)
    {
        data = [.. data];
        BinaryPrimitives.WriteUInt64LittleEndian(data, XxHash3.HashToUInt64(data.AsSpan(VersionAt), Lob ^ Chunk));
        return Overwrite(s, data);
    }

    public async Task Overwrite(Scenario s, byte[] data) =>
        Assert.Equal(1, await s.Execute($"update {s.Dialect.ChunkTable("chunks")} set data = ? where lob = ? and chunk = ?", data, Lob, Chunk));

    public async Task Delete(Scenario s) =>
        Assert.Equal(1, await s.Execute($"delete from {s.Dialect.ChunkTable("chunks")} where lob = ? and chunk = ?", Lob, Chunk));

    public byte[] Flipped(int offset) => Patched(Data, offset + 1, [(byte)(Data[offset] ^ 1)]);
}
