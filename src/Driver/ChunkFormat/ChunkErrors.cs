using LobDriver.Providers;
using static System.FormattableString;

namespace LobDriver.ChunkFormat;

internal static class ChunkErrors
{
    public static LobDriverException Damaged(ChunkKey key, string how) =>
        new(LobErrorCode.ChunkDamaged, Invariant($"Chunk {key.Chunk} of LOB {key.Lob} is damaged: {how}. Restore it from a backup, or replace the value."));

    public static LobDriverException Missing(ChunkKey key) =>
        new(LobErrorCode.ChunkMissing, Invariant($"Chunk {key.Chunk} of LOB {key.Lob} is missing. Restore it from a backup, or replace the value."));

    public static LobDriverException Gone() =>
        new(LobErrorCode.ValueGone, "The chunked value that the query gave has been deleted or changed since. Select the column straight from its table.");

    public static LobDriverException NoTables() =>
        new(LobErrorCode.ChunkMissing, "The column is chunked, but the database has no chunk tables. Restore them from a backup.");

    public static LobDriverException WrongKey(string keyId) =>
        new(LobErrorCode.WrongKey, $"The key '{keyId}' of LobOptions.EncryptionKeys is not the one that was used under that id, or the value has been tampered with.");

    public static LobDriverException UnknownKey(string keyId) =>
        new(LobErrorCode.UnknownKey, $"The key '{keyId}' is needed. Add it to LobOptions.EncryptionKeys, with at least 16 random bytes.");

    public static LobDriverException Newer(long version, int latest) =>
        new(LobErrorCode.UnsupportedVersion, Invariant($"The chunks are stored in format version {version}, and this LobDriver reads up to {latest}. Upgrade LobDriver."));
}
