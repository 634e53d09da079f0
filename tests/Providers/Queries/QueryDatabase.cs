using System.Data.Common;
using System.Text;
using LobDriver.TestServers;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace LobDriver.ProviderTests;

/// <summary>
/// Small tables of every kind of row identity, with a bare connection and one for each way of fetching.
/// No two cells hold the same large value, so a value tells its row. The column <c>uid</c> is unique without being declared so.
/// </summary>
internal sealed class QueryDatabase : IDisposable
{
    private const string OddName = "\"Odd \"\"T\"\"\"";

    private readonly ScratchDatabase? _server;
    private readonly DirectoryInfo? _folder;

    public QueryDatabase(Engine engine)
    {
        if (engine == Engine.PostgreSql)
        {
            Assert.SkipUnless(PostgresServer.Shared.IsAvailable, PostgresServer.Shared.UnavailableReason);
            _server = PostgresServer.Shared.CreateDatabase();
        }
        else
        {
            _folder = Directory.CreateTempSubdirectory("lobdriver-queries-");
        }

        Bare = NewConnection();
        Bare.Open();
        Drivers = [Connect(new()), Connect(new() { PrefetchSize = 0 }), Connect(new() { FetchMode = LobFetchMode.Lazy, PrefetchSize = 16 })];
        Fill(Drivers[0], engine);
    }

    /// <summary>The tables and one view, with their columns as SQL spells them.</summary>
    public static IReadOnlyList<(string Name, string[] Columns)> Tables { get; } =
    [
        ("doc", ["id", "uid", "name", "body"]),
        ("part", ["body", "grp", "id", "uid", "extra"]),
        ("loose", ["grp", "uid", "name", "body"]),
        (OddName, ["\"select\"", "\"a, b?\"", "id", "uid"]),
        ("seen", ["id", "uid", "body"]),
    ];

    public DbConnection Bare { get; }

    public LobConnection[] Drivers { get; }

    public void Dispose()
    {
        Array.ForEach(Drivers, driver => driver.Dispose());
        Bare.Dispose();
        _server?.Dispose();
        _folder?.Delete(recursive: true);
    }

    private static void Fill(LobConnection db, Engine engine)
    {
        (string blob, string suffix) = engine == Engine.Sqlite ? ("blob", "without rowid") : ("bytea", "");
        using DbTransaction transaction = db.BeginTransaction();
        db.Run($"""
            create table doc (id integer primary key, uid integer, name text, body {blob});
            create table part (body {blob}, grp integer, id integer, uid integer, extra {blob}, primary key (id, grp)) {suffix};
            create table loose (grp integer, uid integer, name text, body {blob});
            create table {OddName} ("select" {blob}, "a, b?" text primary key, id integer, uid integer);
            create view seen as select id + 1 as id, uid, body from doc
            """);
        int cell = 0;
        foreach ((int offset, (string table, string[] columns)) in Tables.SkipLast(1).Index())
        {
            for (int row = 0; row < 4; row++)
                db.Run($"insert into {table} values ({string.Join(", ", columns.Select(_ => "?"))})", [.. columns.Select(column => Value(column, row, offset))]);
        }

        transaction.Commit();

        object? Value(string column, int row, int offset) => column switch
        {
            "id" => row + offset,
            "uid" => (row + offset) % 4,
            "grp" => row / 2,
            "name" or "\"a, b?\"" => Content(),
            _ => (row + offset) % 4 == 3 ? null : Encoding.ASCII.GetBytes(Content()),
        };

        // Every third is too long to come with its row. Their order is not that of the rows.
        string Content() => $"cell {++cell * 37 % 101}".PadRight(cell % 3 == 0 ? 8200 : 0, '.');
    }

    private DbConnection NewConnection() => _server is not null
        ? new NpgsqlConnection(_server.ConnectionString + ";Options=-c jit=off")
        : new SqliteConnection($"Data Source={Path.Combine(_folder!.FullName, "queries.db")};Pooling=false");

    private LobConnection Connect(LobOptions options)
    {
        DbConnection inner = NewConnection();
        LobConnection db = inner is NpgsqlConnection postgres ? postgres.WithLobs(options) : ((SqliteConnection)inner).WithLobs(options);
        db.Open();
        return db;
    }
}
