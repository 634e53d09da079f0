using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using LobDriver.Providers;

namespace LobDriver.Chunks;

/// <summary>A run of a value's bytes: a chunk, all that is under a node, or with no key a gap.</summary>
/// <param name="Key">The chunk or node.</param>
/// <param name="Length">The bytes of the value that it stands for. Text counts as UTF-16.</param>
/// <param name="IsHeld">Whether the writer has a reference to it, which passes to the node that takes it.</param>
internal readonly record struct ChunkEntry(ChunkKey Key, long Length, bool IsHeld = false)
{
    public bool IsGap => Key == default;
}

/// <summary>What the root says of the whole value.</summary>
internal sealed record ValueHeader(bool IsText, ChunkedLobOptions Options, string? ContentType)
{
    /// <summary>Fills the part of a gap that starts at an offset in the value.</summary>
    public void Fill(Span<byte> gap, long offset)
    {
        gap.Clear();
        for (int i = (int)(offset & 1); IsText && i < gap.Length; i += 2)
            gap[i] = (byte)' ';
    }

    public bool IsFill(ReadOnlySpan<byte> data) => IsText ? !System.Runtime.InteropServices.MemoryMarshal.Cast<byte, char>(data).ContainsAnyExcept(' ') : !data.ContainsAnyExcept((byte)0);
}

/// <summary>A node of a value's tree. It never changes, so any number of versions and copies can share it. At height 1 its entries are data.</summary>
internal sealed record ChunkNode(int Height, ChunkEntry[] Entries, ValueHeader? Header = null)
{
    public const int MaxEntries = 32;

    private const int EntrySize = 24;

    public long Length { get; } = Entries.Sum(entry => entry.Length);

    public static ChunkNode Parse(ChunkKey key, ReadOnlySpan<byte> bytes, bool isRoot, string? keyId)
    {
        int size = bytes.Length < 2 ? int.MaxValue : 2 + (bytes[1] * EntrySize);
        if (bytes.Length < size || (bytes.Length > size) != isRoot || bytes[0] is 0 or > ChunkTables.MaxHeight)
            throw ChunkErrors.Damaged(key, "it is no node");
        var entries = new ChunkEntry[bytes[1]];
        Int128 total = 0;
        for (int i = 0; i < entries.Length; i++)
        {
            ReadOnlySpan<byte> entry = bytes[(2 + (i * EntrySize))..];
            entries[i] = new(new(BinaryPrimitives.ReadInt64LittleEndian(entry), BinaryPrimitives.ReadInt64LittleEndian(entry[8..])), BinaryPrimitives.ReadInt64LittleEndian(entry[16..]));
            if (entries[i].Length <= 0 || (total += entries[i].Length) > ChunkedStorage.Limit)
                throw ChunkErrors.Damaged(key, "a length in it is impossible");
        }

        return new ChunkNode(bytes[0], entries, bytes[size..] is [byte flags, .. var type]
            ? new((flags & 1) != 0, new() { Compress = (flags & 2) != 0, Deduplicate = (flags & 4) != 0, KeyId = keyId }, type.IsEmpty ? null : Encoding.UTF8.GetString(type))
            : null);
    }

    public ReadOnlySpan<byte> ToBytes()
    {
        var bytes = new ArrayBufferWriter<byte>();
        bytes.Write([(byte)Height, (byte)Entries.Length]);
        foreach (long number in Entries.SelectMany(entry => new[] { entry.Key.Lob, entry.Key.Chunk, entry.Length }))
        {
            BinaryPrimitives.WriteInt64LittleEndian(bytes.GetSpan(sizeof(long)), number);
            bytes.Advance(sizeof(long));
        }

        if (Header is { } header)
        {
            bytes.Write([(byte)((header.IsText ? 1 : 0) | (header.Options.Compress ? 2 : 0) | (header.Options.Deduplicate ? 4 : 0))]);
            Encoding.UTF8.GetBytes(header.ContentType, bytes);
        }

        return bytes.WrittenSpan;
    }
}
