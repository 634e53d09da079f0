using System.Buffers;
using System.Buffers.Binary;
using LobDriver.Providers;

namespace LobDriver.ChunkFormat;

/// <summary>A node of a value's tree. It never changes, so any number of versions and copies can share it. At height 1 its entries are data.</summary>
internal sealed record ChunkNode(int Height, ChunkEntry[] Entries, ValueHeader? Header = null)
{
    public const int MaxEntries = 32;

    private const int HeightAt = 0;
    private const int CountAt = 1;
    private const int EntriesAt = 2;

    // An entry is its LOB's number, its own, and its length.
    private const int EntrySize = 3 * sizeof(long);

    public long Length { get; } = Entries.Sum(entry => entry.Length);

    public static ChunkNode Parse(ChunkKey key, ReadOnlySpan<byte> bytes, bool isRoot, string? keyId)
    {
        if (!IsNode(bytes, isRoot))
            throw ChunkErrors.Damaged(key, "it is no node");

        var entries = new ChunkEntry[bytes[CountAt]];
        ReadOnlySpan<byte> rest = bytes[EntriesAt..];
        Int128 total = 0;
        for (int i = 0; i < entries.Length; i++)
        {
            long lob = TakeNumber(ref rest);
            long chunk = TakeNumber(ref rest);
            long length = TakeNumber(ref rest);
            total += length;
            if (length <= 0 || total > ChunkLimits.MaxValueLength)
                throw ChunkErrors.Damaged(key, "a length in it is impossible");
            entries[i] = new ChunkEntry(new ChunkKey(lob, chunk), length);
        }

        return new ChunkNode(bytes[HeightAt], entries, isRoot ? ValueHeader.Parse(rest, keyId) : null);
    }

    /// <summary>The node as it is once stored, when the writer's references have passed to it.</summary>
    public ChunkNode AsStored() => this with { Entries = Array.ConvertAll(Entries, entry => entry with { IsHeld = false }) };

    public ReadOnlySpan<byte> ToBytes()
    {
        var bytes = new ArrayBufferWriter<byte>();
        bytes.Write([(byte)Height, (byte)Entries.Length]);
        foreach (ChunkEntry entry in Entries)
        {
            PutNumber(bytes, entry.Key.Lob);
            PutNumber(bytes, entry.Key.Chunk);
            PutNumber(bytes, entry.Length);
        }

        Header?.WriteTo(bytes);
        return bytes.WrittenSpan;
    }

    private static bool IsNode(ReadOnlySpan<byte> bytes, bool isRoot)
    {
        if (bytes.Length < EntriesAt || bytes[HeightAt] is 0 or > ChunkTables.MaxHeight)
            return false;

        // Only a root has a header after its entries.
        int entriesEnd = EntriesAt + (bytes[CountAt] * EntrySize);
        return isRoot ? bytes.Length > entriesEnd : bytes.Length == entriesEnd;
    }

    private static long TakeNumber(ref ReadOnlySpan<byte> bytes)
    {
        long number = BinaryPrimitives.ReadInt64LittleEndian(bytes);
        bytes = bytes[sizeof(long)..];
        return number;
    }

    private static void PutNumber(ArrayBufferWriter<byte> bytes, long number)
    {
        BinaryPrimitives.WriteInt64LittleEndian(bytes.GetSpan(sizeof(long)), number);
        bytes.Advance(sizeof(long));
    }
}
