using System.Data.Common;
using LobDriver.Providers;
using Microsoft.Data.Sqlite;
using static SQLitePCL.raw;

namespace LobDriver.Sqlite;

internal sealed class SqliteProvider : LobProvider
{
    public static SqliteProvider Instance { get; } = new();

    public override SqlSyntax Syntax { get; } = SqliteSyntax.Rules;

    public override LobCapabilities Capabilities => LobCapabilities.Locators | LobCapabilities.Savepoints | LobCapabilities.UpdatableCursors | LobCapabilities.GeneratedKeys | LobCapabilities.ChunkedLobs;

    public override string SystemName => "sqlite";

    public override AdoTraits Traits { get; } = new() { ReadersShareConnection = true, TypesFollowValues = true };

    public override SqlEscapes Escapes { get; } = new SqliteEscapes();

    public override CatalogQueries Catalog => SqliteCatalogQueries.All;

    public override SqlType DescribeType(string typeName) => SqliteTypes.Describe(typeName);

    // SQLite has no roles, and a database in memory has no path.
    public override string? IdentifyLogin(DbConnection connection) => connection.DataSource is { Length: > 0 } path ? path : null;

    public override ProviderSession CreateSession(DbConnection connection, ProviderContext context) => new SqliteSession((SqliteConnection)connection, context);

    public override Exception? Translate(Exception exception)
    {
        if (exception is not SqliteException error)
            return null;
        (LobErrorCode code, string? state, string fix) = (error.SqliteErrorCode, error.SqliteExtendedErrorCode) switch
        {
            (_, SqliteDatabase.BusySnapshot) => (LobErrorCode.Conflict, null, " Another connection has written since this transaction began to read. Run it again."),
            (SQLITE_BUSY or SQLITE_LOCKED, _) => (LobErrorCode.Locked, null, " Try again, raise Default Timeout, or use WAL so that readers do not block writers."),
            (_, SQLITE_CONSTRAINT_PRIMARYKEY or SQLITE_CONSTRAINT_UNIQUE or SQLITE_CONSTRAINT_ROWID) => (LobErrorCode.ConstraintViolation, "23505", ""),
            (_, SQLITE_CONSTRAINT_NOTNULL) => (LobErrorCode.ConstraintViolation, "23502", ""),
            (_, SQLITE_CONSTRAINT_FOREIGNKEY) => (LobErrorCode.ConstraintViolation, "23503", ""),
            (_, SQLITE_CONSTRAINT_CHECK) => (LobErrorCode.ConstraintViolation, "23514", ""),
            (SQLITE_CONSTRAINT, _) => (LobErrorCode.ConstraintViolation, null, ""),
            (SQLITE_TOOBIG, _) => (LobErrorCode.TooLarge, null, " The row would pass SQLite's length limit."),
            (SQLITE_FULL, _) => (LobErrorCode.DatabaseFull, null, ""),
            (SQLITE_MISMATCH, _) => (LobErrorCode.TypeMismatch, null, ""),
            (SQLITE_READONLY, _) => (LobErrorCode.DatabaseError, "25006", ""),
            (SQLITE_ERROR or SQLITE_AUTH, _) => (LobErrorCode.InvalidSql, null, ""),
            _ => (LobErrorCode.DatabaseError, default(string), ""),
        };
        return new LobDriverException(code, error.Message + fix, error, state);
    }
}
