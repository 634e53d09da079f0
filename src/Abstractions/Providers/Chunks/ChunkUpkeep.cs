namespace LobDriver.Providers;

/// <summary>What retention, and the checks that go with it, need from a database. All but the upgrade work on tables of any version.</summary>
public abstract class ChunkUpkeep
{
    /// <summary>Brings the tables and the triggers of these chunked columns to version 2. Gives false if the role may not.</summary>
    public abstract ValueTask<bool> TryUpgradeAsync(IReadOnlyList<(TableInfo Table, ColumnInfo Column)> columns, IoMode io);

    /// <summary>Lists the columns that are not chunked, and in which a pointer could stand, alone or inside a longer value.</summary>
    public abstract ValueTask<IReadOnlyList<PointerPlace>> ListPlacesAsync(IoMode io);

    /// <summary>
    /// On tables of version 2, joins queries for <c>place</c>, <c>store</c>, <c>lob</c>, <c>chunk</c> and <c>is_whole</c> into one that sees one moment.
    /// Gives null if a scope does so already, and they can run one by one.
    /// </summary>
    public virtual string? JoinSearches(IReadOnlyList<string> searches) => null;

    /// <summary>Lists the chunked columns whose triggers may have missed a change.</summary>
    public abstract ValueTask<IReadOnlyList<(SqlName Table, string Column)>> ListLapsesAsync(IoMode io);

    /// <summary>Reads the database's clock, inside a scope.</summary>
    public abstract ValueTask<ChunkClock> ReadClockAsync(IoMode io);

    /// <summary>Gives SQL for the bytes of the key id in a chunk's stored form, which are empty if it has none.</summary>
    public abstract string KeyIdOf(string data);

    /// <summary>Gives a query for the key, as <c>lob</c> and <c>chunk</c>, of each node whose chunk is on another server; null if there are no others.</summary>
    public virtual ValueTask<string?> GetRemoteKeysQueryAsync(IoMode io) => default;

    /// <summary>Removes from other servers the chunks that a vacuum has found unused. It runs in a transaction of its own, once that vacuum has been committed.</summary>
    public virtual ValueTask SweepRemoteAsync(IoMode io) => default;

    /// <summary>Ends what <see cref="ChunkTables.BeforeCountingAsync"/> with locks began, once a vacuum has set the counts.</summary>
    public virtual ValueTask AfterCountingAsync(IoMode io) => default;
}
