using System.Data;
using Microsoft.Data.Sqlite;

namespace LobDriver.Conformance.Runners;

/// <summary>Gives each test a new database file in WAL mode, so that one connection can write while another reads.</summary>
public class SqliteFixture : ProviderFixture
{
    // SQLITE_MAX_LENGTH in the bundled build.
    private const long MaxLength = 1_000_000_000;
    private const string CountRoots = "select count(*) from lobdriver_chunks where substr(data, 10, 1) = x'02'";

    private DirectoryInfo? folder;

    public override string Name => "SQLite";

    public override Capability Capabilities => Capability.All | Capability.ObjectStore;

    public override IReadOnlyList<Storage> Storages { get; } =
    [
        new("BLOB", "blob") { Limit = MaxLength },
        new("WITHOUT ROWID", "blob") { Limit = MaxLength, TableSuffix = "without rowid", AllowsKeylessTables = false },
        ChunkedStorages.Of("blob", isText: false, hasOptions: false, CountRoots),
    ];

    public override IReadOnlyList<Storage> TextStorages { get; } =
    [
        TextStorage("CLOB", "clob"),
        TextStorage("TEXT", "text"),
        TextStorage("CLOB WITHOUT ROWID", "clob") with { TableSuffix = "without rowid", AllowsKeylessTables = false },
        ChunkedStorages.Of("text", isText: true, hasOptions: true, CountRoots),
    ];

    public override bool RunsFileLobs => true;

    public override Dialect Dialect { get; } = new()
    {
        // This spelling makes a lone key column the rowid.
        Int64Type = "integer",
        AutoIncrementKey = "integer primary key",
        DecimalType = "text",
        WideDecimalType = "text",
        SecondRowOnly = "limit 1 offset 1",
        RowIdName = "rowid",
        ChunkTable = name => $"lobdriver_{name}",
        AfterUpdateTrigger = (table, statement) => $"create trigger audit after update on {table} begin {statement}; end",
        Truncate = table => $"delete from {table}",
        EnforceForeignKeys = "pragma foreign_keys = on",
        RowReplacements =
        [
            "replace into files (id, name) values (1, 'b')",
            "insert into files (id, name) values (2, 'b'); update or replace files set id = 1 where id = 2",
            "pragma recursive_triggers = on; replace into files (id, name) values (1, 'b'); pragma recursive_triggers = off",
        ],
        QuotedQuestionMarks = [("'a' as [it's ?]", "a"), ("'a' as `it's ``?`", "a"), ("/* /* ? */ 'a'", "a"), ("'a' as cost$$", "a")],
        OnConflict = ("on conflict (id) do update set body = excluded.body", "on conflict do nothing"),
    };

    protected virtual string DatabaseEncoding => "UTF-8";

    protected virtual SqliteCacheMode Cache => SqliteCacheMode.Default;

    public override void Reset()
    {
        RemoveDatabase();
        folder = Directory.CreateTempSubdirectory("lobdriver-sqlite-");
    }

    public override LobConnection Connect(LobOptions? options)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = PathOf("main"), Pooling = false, Password = SqliteSetup.Password, Cache = Cache };
        var connection = new SqliteConnection(settings.ConnectionString);
        connection.StateChange += (_, change) =>
        {
            if (change.CurrentState != ConnectionState.Open)
                return;
            using var command = new SqliteCommand($"pragma encoding = '{DatabaseEncoding}'; pragma synchronous = off; pragma journal_mode = wal", connection);
            command.ExecuteNonQuery();
        };
        return Wrap(connection, options);
    }

    // An attached database takes the password of the main one.
    public override void CreateSchema(LobConnection connection, string name) =>
        connection.RunPlain($"attach '{PathOf(name).Replace("'", "''", StringComparison.Ordinal)}' as \"{name}\"; pragma \"{name}\".synchronous = off");

    public override void ShortenLockWait(LobConnection connection) => connection.Unwrap<SqliteConnection>().DefaultTimeout = 1;

    protected virtual LobConnection Wrap(SqliteConnection connection, LobOptions? options) => connection.WithLobs(options);

    protected override void RemoveDatabase() => folder?.Delete(recursive: true);

    // A value that has stopped being text reads as NULL.
    private static Storage TextStorage(string name, string type) =>
        new(name, type) { IsText = true, Limit = MaxLength, BytesOf = column => $"iif(typeof({column}) = 'text', cast({column} as blob), null)" };

    private string PathOf(string schema) => Path.Combine(folder!.FullName, schema + ".db");
}
