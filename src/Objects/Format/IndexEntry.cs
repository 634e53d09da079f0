using System.Buffers.Binary;

namespace LobDriver.Objects;

/// <summary>A row of the index.</summary>
internal readonly record struct IndexEntry(long Attribute, byte[] Sort, long Object)
{
    // Entries are sorted as 128-bit numbers: the start of the key, and then the entry's place in the list.
    private const int NumberBytes = 16;
    private const int PlaceBytes = 3;
    private const uint PlaceMask = (1 << (PlaceBytes * 8)) - 1;

    private const string Insert = $"INSERT INTO {StoreTables.Index} (attribute, sort, object) VALUES (?, ?, ?)";
    private const string Delete = $"DELETE FROM {StoreTables.Index} WHERE attribute = ? AND sort = ? AND object = ?";

    public static ValueTask InsertAsync(LobConnection db, IEnumerable<IndexEntry> entries, IoMode io) => db.ChangeEachAsync(Insert, entries, Bind, io);

    public static ValueTask DeleteAsync(LobConnection db, IEnumerable<IndexEntry> entries, IoMode io) => db.ChangeEachAsync(Delete, entries, Bind, io);

    /// <summary>Puts one attribute's entries, which are in the order of their objects, nearly in the index's: neighbours then share its pages.</summary>
    public static IEnumerable<IndexEntry> Clustered(List<IndexEntry> entries)
    {
        var places = new UInt128[entries.Count];
        Span<byte> start = stackalloc byte[NumberBytes];
        for (int i = 0; i < places.Length; i++)
        {
            start.Clear();
            entries[i].Sort.AsSpan(0, Math.Min(entries[i].Sort.Length, NumberBytes - PlaceBytes)).CopyTo(start);
            places[i] = BinaryPrimitives.ReadUInt128BigEndian(start) | (uint)i;
        }

        Array.Sort(places);
        return places.Select(place => entries[(int)(place & PlaceMask)]);
    }

    private static void Bind(PreparedStatement statement, IndexEntry entry)
    {
        statement.SetInt64(1, entry.Attribute);
        statement.SetBytes(2, entry.Sort);
        statement.SetInt64(3, entry.Object);
    }
}
