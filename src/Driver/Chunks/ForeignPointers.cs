using System.Buffers;
using LobDriver.ChunkFormat;

namespace LobDriver.Chunks;

/// <summary>Pointers whose store is not in the database, as after a table was restored without its chunk tables.</summary>
internal static class ForeignPointers
{
    private const int StoreIdDigits = 16;

    private static readonly SearchValues<char> HexDigits = SearchValues.Create("0123456789abcdef");

    /// <summary>Whether some store could have this pointer's id. If not, the pointer is content that resembles one.</summary>
    public static bool NamesAStore(this ChunkPointer pointer) => pointer.Store.Length == StoreIdDigits && !pointer.Store.AsSpan().ContainsAnyExcept(HexDigits);

    public static LobDriverException StoreMissing(ChunkPointer pointer) => new(
        LobErrorCode.ChunkMissing,
        $"The value is a pointer into the chunk store {pointer.Store}, which is not in this database: its table was copied or restored without its chunk tables. "
            + "Restore them with it, or copy the value from its own database by binding its locator.");
}
