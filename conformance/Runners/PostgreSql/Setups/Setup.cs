using LobDriver.TestServers;
using Npgsql;

namespace LobDriver.Conformance.Runners;

/// <summary>A scratch database, and how tests reach it: by default directly, as the user that made it. LOBDRIVER_SETUP chooses another way.</summary>
internal class Setup(ScratchDatabase database) : IDisposable
{
    public virtual string ConnectionString => database.ConnectionString;

    public virtual bool KeepsSessionState => true;

    protected ScratchDatabase Database => database;

    public static Setup Chosen(ScratchDatabase database) => Environment.GetEnvironmentVariable("LOBDRIVER_SETUP") switch
    {
        "pgbouncer" => new PooledSetup(database),
        "restricted" => new RestrictedSetup(database),
        "spread" => new SpreadSetup(database),
        _ => new Setup(database),
    };

    /// <summary>Does what an administrator would before the first test.</summary>
    public virtual void Prepare()
    {
        if (ChunkedStorages.ArePartitioned)
            CreateChunkTables();
    }

    /// <summary>Empties the database for the next test.</summary>
    public virtual void Reset() => Administer("""
        set client_min_messages = warning;
        drop schema if exists public, elsewhere cascade;
        create schema public;
        do 'begin delete from lobdriver.chunks; delete from lobdriver.nodes; delete from lobdriver.columns; update lobdriver.store set version = 2; exception when undefined_table then end';
        select lo_unlink(oid) from pg_largeobject_metadata
        """);

    public virtual string ChunkTable(string name) => $"lobdriver.{name}";

    public virtual void ShortenLockWait(LobConnection connection) => connection.RunPlain("set lock_timeout = '50ms'");

    public virtual IDisposable? ActAsOwner(LobConnection connection) => null;

    public virtual void Dispose() => database.Dispose();

    protected void CreateChunkTables()
    {
        using var connection = new NpgsqlConnection(ConnectionString).WithLobs();
        connection.Open();
        using var owner = ActAsOwner(connection);
        connection.ChunkedLobs.CreateTables(partitions: ChunkedStorages.ArePartitioned ? 4 : 1);
    }

    protected void Administer(string sql)
    {
        using var connection = new NpgsqlConnection(database.ConnectionString);
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection);
        command.ExecuteNonQuery();
    }
}
