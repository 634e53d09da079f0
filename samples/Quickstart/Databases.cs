using System.Data.Common;
using LobDriver;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace Quickstart;

/// <summary>All that differs between the databases: the connection, the column's type and the clean-up.</summary>
internal static class Databases
{
    private const long LargestBytea = 1_000_000_000;

    public static async Task RunOnSqliteAsync(FileStream file, CancellationToken token)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("lobdriver-quickstart-");
        try
        {
            var settings = new SqliteConnectionStringBuilder { DataSource = Path.Join(folder.FullName, "files.db"), Pooling = false };
            await using LobConnection db = new SqliteConnection(settings.ConnectionString).WithLobs();
            await db.OpenAsync(token);

            // SQLite writes a blob in constant memory only if it is the table's last column.
            await using Statement statement = db.CreateStatement();
            await statement.ExecuteUpdateAsync("create table files (id integer primary key, body blob)", token);

            Report.Line("Storage", "SQLite BLOB");
            await Tour.RunAsync(db, file, token);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    public static async Task RunOnPostgresAsync(FileStream file, string connectionString, CancellationToken token)
    {
        await using LobConnection db = new NpgsqlConnection(connectionString).WithLobs();
        await db.OpenAsync(token);

        // Never committed, so neither the table nor a large object stays in the database, however the process ends.
        await using DbTransaction transaction = await db.BeginTransactionAsync(token);

        bool fitsInline = file.CanSeek && file.Length <= LargestBytea;
        await using Statement statement = db.CreateStatement();
        await statement.ExecuteUpdateAsync($"create temporary table files (id integer primary key, body {(fitsInline ? "bytea" : "oid")})", token);

        Report.Line("Storage", fitsInline ? "PostgreSQL bytea" : "PostgreSQL large object");
        await Tour.RunAsync(db, file, token);
    }
}
