using System.Data.Common;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LobDriver.Benchmarks;

/// <summary>A query on the handle that the provider exposes, which spares the data reader's checks on every value.</summary>
internal sealed class RawSqliteQuery : IDisposable
{
    public RawSqliteQuery(DbConnection connection, string sql)
    {
        Handle = ((SqliteConnection)connection).Handle!;
        Check(raw.sqlite3_prepare_v2(Handle, sql, out sqlite3_stmt statement));
        Statement = statement;
    }

    public sqlite3 Handle { get; }

    public sqlite3_stmt Statement { get; }

    public bool Step()
    {
        int result = raw.sqlite3_step(Statement);
        Check(result);
        return result == raw.SQLITE_ROW;
    }

    public void Check(int result) => SqliteException.ThrowExceptionForRC(result, Handle);

    public void Dispose() => Statement.Dispose();
}
