namespace LobDriver;

/// <summary>The cause of a <see cref="LobDriverException"/>. Names and numbers never change.</summary>
public enum LobErrorCode
{
    /// <summary>The database reported an error that no other code describes.</summary>
    DatabaseError = 1,

    /// <summary>A constraint or a trigger refused the change.</summary>
    ConstraintViolation = 2,

    /// <summary>The SQL is malformed, or names something that is missing or not permitted.</summary>
    InvalidSql = 3,

    /// <summary>Another connection held a lock for too long.</summary>
    Locked = 4,

    /// <summary>The work clashed with another transaction's, or a cursor's row has been changed or deleted since it was read.</summary>
    Conflict = 5,

    /// <summary>The connection broke or could not be made.</summary>
    ConnectionLost = 6,

    /// <summary>The command ran past its time limit.</summary>
    Timeout = 7,

    /// <summary>The database has no room left.</summary>
    DatabaseFull = 8,

    /// <summary>The locator's row is gone, or can no longer be told from another row.</summary>
    RowGone = 100,

    /// <summary>The row remains, but its value is now NULL or its large object is missing.</summary>
    ValueGone = 101,

    /// <summary>The value changed while one call or stream was reading it.</summary>
    ValueChanged = 102,

    /// <summary>The value would pass the limit of its storage.</summary>
    TooLarge = 103,

    /// <summary>The caller's stream or reader threw.</summary>
    SourceFailed = 104,

    /// <summary>The caller's stream or reader ended before its declared length.</summary>
    SourceTooShort = 105,

    /// <summary>Temporary storage would pass <see cref="LobOptions.SpillQuota"/>.</summary>
    SpillQuotaExceeded = 106,

    /// <summary>A temporary file could not be created, written or read.</summary>
    SpillFailed = 107,

    /// <summary>The value cannot be converted to the type asked for.</summary>
    TypeMismatch = 108,

    /// <summary>A newer LobDriver wrote the stored format.</summary>
    UnsupportedVersion = 109,

    /// <summary>The text is invalid in its encoding, or the storage cannot hold it.</summary>
    InvalidText = 110,

    /// <summary>The column is NULL, and was set to treat that as an error.</summary>
    NullValue = 111,

    /// <summary>The value is longer than the column's maximum size, and the column was set to treat that as an error.</summary>
    Truncated = 112,

    /// <summary>The alias is not in <see cref="LobOptions.BfileDirectories"/>.</summary>
    UnknownDirectory = 200,

    /// <summary>The file does not exist.</summary>
    FileNotFound = 201,

    /// <summary>The file name leads out of its directory.</summary>
    InvalidFileName = 202,

    /// <summary>The file could not be opened, read or written.</summary>
    FileFailed = 203,

    /// <summary>A chunk has been altered: its checksum or its authentication fails.</summary>
    ChunkDamaged = 300,

    /// <summary>A chunk of the value is not in the database, or none of the chunk tables that it points into are.</summary>
    ChunkMissing = 301,

    /// <summary>The key in <see cref="LobOptions.EncryptionKeys"/> is not the one that was used under its id.</summary>
    WrongKey = 302,

    /// <summary>The key id is not in <see cref="LobOptions.EncryptionKeys"/>, or its key is too short.</summary>
    UnknownKey = 303,

    /// <summary>The file or database holds no object store.</summary>
    NotAStore = 400,

    /// <summary>An object store's tables have been altered, so that an object cannot be read.</summary>
    StoreDamaged = 401,

    /// <summary>A mapping is malformed, or does not fit its database.</summary>
    InvalidMapping = 500,

    /// <summary>Several attributes of one of a mapping's schemas have the same name.</summary>
    NameConflict = 501,
}
