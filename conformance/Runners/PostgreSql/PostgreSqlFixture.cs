using LobDriver.TestServers;
using Npgsql;

namespace LobDriver.Conformance.Runners;

/// <summary>Creates one database, and empties it for each test: that is far quicker than a new one.</summary>
public class PostgreSqlFixture : ProviderFixture
{
    private const string CountRoots = "select count(*) from lobdriver.chunks where get_byte(data, 9) = 2";

    private static readonly Storage LargeObjects =
        new("oid", "oid") { BytesOf = column => $"lo_get({column})", CountSeparateValues = "select count(*) from pg_largeobject_metadata" };

    private Setup? setup;
    private NpgsqlDataSource? source;

    public override string Name => "PostgreSQL";

    public override string? UnavailableReason => PostgresServer.Shared.IsAvailable ? null : PostgresServer.Shared.UnavailableReason;

    public override Capability Capabilities => Capability.All | Capability.ObjectStore;

    public override IReadOnlyList<Storage> Storages { get; } =
    [
        new("bytea", "bytea") { Limit = 1L << 30 },
        LargeObjects,
        ChunkedStorages.Of("bytea", isText: false, hasOptions: true, CountRoots),
    ];

    public override IReadOnlyList<Storage> TextStorages { get; } =
    [
        new("text", "text") { IsText = true, AllowsNul = false, Limit = 1L << 30, BytesOf = column => $"convert_to({column}, 'UTF8')" },
        LargeObjects with { Name = "oid text", IsText = true },
        ChunkedStorages.Of("text", isText: true, hasOptions: false, CountRoots),
    ];

    public override Dialect Dialect => field ??= new()
    {
        PositionalPlaceholder = position => $"${position}",
        RowIdName = "oid",
        RowAddress = "ctid",
        TwentySixHours = "1 day 02:00:00",
        UseOddTimeZone = "set time zone interval '-09:30' hour to minute",
        QuotedQuestionMarks = [("$$it's ?$$", "it's ?"), ("$a$ $$ ? $a$", " $$ ? "), (@"E'\'?'", "'?"), ("/* /* ? */ ? */ 'a'", "a"), ("'a' as cost$$", "a")],
        QuestionMarkCondition = """'{"a": 1}'::jsonb ?? 'a' and '{"a": 1}'::jsonb ??| array['a', 'b']""",
        OnConflict = ("on conflict (id) do update set body = excluded.body", "on conflict do nothing"),
        ChunkTable = name => setup!.ChunkTable(name),
        AfterUpdateTrigger = (table, statement) => $"""
            create function audit() returns trigger language plpgsql security definer as $$ begin {statement}; return null; end $$;
            create trigger audit after update on {table} for each row execute function audit()
            """,
        Partition = (table, create) => $"""
            {create} partition by range (id);
            create table {table}_low partition of {table} for values from (minvalue) to (100);
            create table {table}_high partition of {table} for values from (100) to (maxvalue)
            """,
    };

    internal string ConnectionString => setup!.ConnectionString;

    protected virtual string ServerEncoding => "UTF8";

    public override void Reset()
    {
        source ??= CreateDatabase();
        setup!.Reset();
    }

    public override LobConnection Connect(LobOptions? options) => source!.CreateConnection().WithLobs(options);

    public override void CreateSchema(LobConnection connection, string name) => connection.RunPlain($"create schema \"{name}\"");

    public override void ShortenLockWait(LobConnection connection) => setup!.ShortenLockWait(connection);

    public override IDisposable? ActAsOwner(LobConnection connection) => setup!.ActAsOwner(connection);

    /// <summary>Skips a test of something that lasts from one transaction to the next, where nothing does.</summary>
    internal static void RequireSessionState(Scenario s) =>
        Assert.SkipUnless(((PostgreSqlFixture)s.Fixture).setup!.KeepsSessionState, "A pooler in transaction mode keeps no settings or temporary tables.");

    private protected virtual Setup CreateSetup(ScratchDatabase database) => Setup.Chosen(database);

    protected override void RemoveDatabase()
    {
        source?.Dispose();
        setup?.Dispose();
    }

    private NpgsqlDataSource CreateDatabase()
    {
        setup = CreateSetup(PostgresServer.Shared.CreateDatabase(ServerEncoding));
        setup.Prepare();
        return NpgsqlDataSource.Create(setup.ConnectionString);
    }
}
