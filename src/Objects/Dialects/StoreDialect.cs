using System.Data;

namespace LobDriver.Objects;

/// <summary>What a store does differently on each database. Another database needs a subclass, and a line in <see cref="Of"/>.</summary>
internal abstract class StoreDialect
{
    /// <summary>The level of a transaction that sees one state and blocks no writer.</summary>
    public abstract IsolationLevel SnapshotLevel { get; }

    /// <summary>Whether a rollback takes back the highs that were taken, so that another connection may get them.</summary>
    public abstract bool RollsHighsBack { get; }

    /// <summary>Gives the last high that any connection has taken.</summary>
    public abstract string LastHighSql { get; }

    /// <summary>Gives 0 unless some connection has taken a high.</summary>
    public abstract string AnyHighSql { get; }

    /// <summary>Keeps all highs up to its parameter from being given.</summary>
    public abstract string ReserveHighsSql { get; }

    /// <summary>Adds a name from its id, parent and text, unless the parent has it.</summary>
    public virtual string AddNameSql => $"INSERT INTO {StoreTables.Names} (id, parent, name) VALUES (?, ?, ?) ON CONFLICT (parent, name) DO NOTHING";

    /// <summary>Adds an entry from its owner, sort key and value, unless the owner has that key.</summary>
    public virtual string AddEntrySql => $"INSERT INTO {StoreTables.Entries} (owner, sort, value) VALUES (?, ?, ?) ON CONFLICT (owner, sort) DO NOTHING";

    /// <summary>The same, replacing the value of a key that the owner has.</summary>
    public virtual string SetEntrySql => $"INSERT INTO {StoreTables.Entries} (owner, sort, value) VALUES (?, ?, ?) ON CONFLICT (owner, sort) DO UPDATE SET value = excluded.value";

    /// <summary>Locks the object that has an id, and gives its version, extent and body.</summary>
    public virtual string LockObjectSql => $"UPDATE {StoreTables.Objects} SET version = version WHERE id = ? RETURNING version, extent, body";

    /// <summary>The script that creates the tables, without the columns for LOBs.</summary>
    public virtual string Definition => FormattableString.Invariant($"""
        CREATE TABLE {StoreTables.Store} (version integer NOT NULL, high {IdType} NOT NULL);
        INSERT INTO {StoreTables.Store} VALUES ({StoreTables.Version}, 0);
        CREATE TABLE {StoreTables.Names} (id {IdType} PRIMARY KEY, parent {IdType} NOT NULL, name text NOT NULL, UNIQUE (parent, name));
        CREATE TABLE {StoreTables.Objects} (id {IdType} PRIMARY KEY, extent {IdType} NOT NULL, version {IdType} NOT NULL, body text NOT NULL);
        CREATE INDEX {StoreTables.Objects}_by_extent ON {StoreTables.Objects} ({ExtentIndexColumns});
        CREATE TABLE {StoreTables.Index} (attribute {IdType} NOT NULL, sort {BytesType} NOT NULL, object {IdType} NOT NULL, PRIMARY KEY (attribute, sort, object)){IndexTableOptions};
        CREATE TABLE {StoreTables.Lobs} (id {IdType} PRIMARY KEY, owner {IdType} NOT NULL);
        CREATE INDEX {StoreTables.Lobs}_by_owner ON {StoreTables.Lobs} (owner);
        CREATE TABLE {StoreTables.Items} (owner {IdType} NOT NULL, place {IdType} NOT NULL, value text NOT NULL);
        CREATE INDEX {StoreTables.Items}_by_place ON {StoreTables.Items} (owner, place);
        CREATE TABLE {StoreTables.Entries} (owner {IdType} NOT NULL, sort {BytesType} NOT NULL, value text NOT NULL, PRIMARY KEY (owner, sort));

        """);

    protected abstract string IdType { get; }

    protected abstract string BytesType { get; }

    protected virtual string ExtentIndexColumns => "extent, id";

    protected virtual string IndexTableOptions => "";

    public static StoreDialect Of(LobConnection db) => db.GetProvider().SystemName switch
    {
        "sqlite" => new SqliteStoreDialect(),
        "postgresql" => new PostgreSqlStoreDialect(),
        _ => throw new NotSupportedException("An object store needs SQLite or PostgreSQL, with LobDriver's provider for it."),
    };

    /// <summary>Takes the next high, which is above all that this connection has had. Null means that the store has no sequence.</summary>
    public abstract ValueTask<long?> TakeHighAsync(LobConnection db, long greatestSoFar, IoMode io);

    /// <summary>Keeps others from creating a store until the transaction ends.</summary>
    public abstract ValueTask LockCreationAsync(LobConnection db, IoMode io);

    /// <summary>Keeps others from writing objects until the transaction ends.</summary>
    public abstract ValueTask LockObjectsAsync(LobConnection db, IoMode io);

    /// <summary>Limits a query, which is ordered by its first <paramref name="keyColumns"/> columns, to a number of rows.</summary>
    public virtual string Limit(string sql, int keyColumns, int rows) => FormattableString.Invariant($"{sql} LIMIT {rows}");

    /// <summary>Gives the damage that the database finds in its own files.</summary>
    public virtual ValueTask<IEnumerable<string>> FindDamageAsync(LobConnection db, IoMode io) => new([]);
}
