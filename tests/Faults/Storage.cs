using Microsoft.Data.Sqlite;
using Npgsql;

namespace LobDriver.Faults;

/// <summary>A kind of column on a database.</summary>
internal sealed record Storage(bool IsSqlite, string ColumnType, bool IsText, bool IsChunked = false, bool IsSpread = false)
{
    public const string KeyId = "faults";

    public static IReadOnlyList<Storage> All { get; } =
    [
        new(IsSqlite: true, "blob", IsText: false),
        new(IsSqlite: true, "clob", IsText: true),
        new(IsSqlite: true, "blob", IsText: false, IsChunked: true),
        new(IsSqlite: true, "clob", IsText: true, IsChunked: true),
        new(IsSqlite: false, "bytea", IsText: false),
        new(IsSqlite: false, "text", IsText: true),
        new(IsSqlite: false, "oid", IsText: false),
        new(IsSqlite: false, "oid", IsText: true),
        new(IsSqlite: false, "bytea", IsText: false, IsChunked: true),
        new(IsSqlite: false, "text", IsText: true, IsChunked: true),
        new(IsSqlite: false, "bytea", IsText: false, IsChunked: true, IsSpread: true),
        new(IsSqlite: false, "text", IsText: true, IsChunked: true, IsSpread: true),
    ];

    private string Kind => (IsSpread, IsChunked) switch
    {
        (true, _) => "spread",
        (_, true) => "chunked",
        _ => ColumnType,
    };

    public static Storage Named(string name) => All.Single(storage => storage.ToString() == name);

    /// <summary>Opens a connection whose every temporary value goes to a file in the folder.</summary>
    public LobConnection Open(string connectionString, string spillFolder, long spillQuota = long.MaxValue)
    {
        var options = new LobOptions { SpillThreshold = 0, SpillFolder = spillFolder, SpillQuota = spillQuota, EncryptionKeys = { [KeyId] = new byte[32] } };
        LobConnection db = IsSqlite ? new SqliteConnection(connectionString).WithLobs(options) : new NpgsqlConnection(connectionString).WithLobs(options);
        db.Open();
        return db;
    }

    public override string ToString() => $"{(IsSqlite ? "SQLite" : "PostgreSQL")} {Kind} {(IsText ? "Clob" : "Blob")}";
}
