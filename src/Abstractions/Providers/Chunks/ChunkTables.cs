using System.Text;

namespace LobDriver.Providers;

/// <summary>
/// One set of chunk tables, and the triggers that keep its counts of references true under any SQL. Calls that change
/// anything run inside a scope. The page on chunked storage specifies the tables and the pointers.
/// </summary>
public abstract class ChunkTables
{
    /// <summary>The most bytes in a chunk's stored form.</summary>
    public const int MaxDataSize = 129 << 10;

    /// <summary>The greatest height of a chunk.</summary>
    public const int MaxHeight = 9;

    /// <summary>The bit that is set in the number of a root if its value is text.</summary>
    public const int TextBit = 57;

    /// <summary>The encoding of a pointer in a binary column.</summary>
    public virtual Encoding PointerEncoding => Encoding.UTF8;

    /// <summary>How many bytes are worth fetching at once while reads are sequential.</summary>
    public abstract int ReadAhead { get; }

    /// <summary>What follows a SELECT to keep its rows from being deleted; empty if a scope is enough.</summary>
    public virtual string ShareClause => "";

    /// <summary>A query for the key, as <c>lob</c> and <c>chunk</c>, of each child of each node.</summary>
    public abstract string ChildrenQuery { get; }

    /// <summary>What tables of format version 2 need beside this class; null if the provider keeps version 1.</summary>
    public virtual ChunkUpkeep? Upkeep => null;

    /// <summary>An SQL integer that is read with the store's row, and passed to <see cref="GetRoute"/>.</summary>
    public virtual string RouteExpression => "0";

    /// <summary>Gives the way to the chunks for tables of a version; null if the calls of this class are the way.</summary>
    public virtual ChunkRoute? GetRoute(int version, long route) => null;

    /// <summary>Gives the full name of <c>store</c>, <c>columns</c>, <c>nodes</c> or <c>chunks</c>.</summary>
    public abstract SqlName NameOf(string table);

    /// <summary>Gives the type of a column that holds its value in the row.</summary>
    public abstract string InlineType(bool isText);

    /// <summary>Gives a query for the key, as <c>lob</c> and <c>chunk</c>, of each reference that the rows of a column count as.</summary>
    /// <param name="table">The table.</param>
    /// <param name="column">A column that holds its values in the row.</param>
    /// <param name="prefix">What the pointers to take start with: ASCII letters, digits and colons.</param>
    public abstract string PointersQuery(TableInfo table, ColumnInfo column, string prefix);

    /// <summary>Whether the tables have been created.</summary>
    public abstract ValueTask<bool> ExistAsync(IoMode io);

    /// <summary>Creates the tables unless they exist, hash-partitioned if there is more than one part. Gives true if it did.</summary>
    public abstract ValueTask<bool> CreateAsync(int partitions, IoMode io);

    /// <summary>Passes the index and stored form of each chunk that exists to the sink, in order.</summary>
    public abstract ValueTask ReadAsync(IReadOnlyList<ChunkKey> keys, Action<int, ReadOnlySpan<byte>> sink, IoMode io);

    /// <summary>Stores chunks with one reference each. One that is there already gains a reference instead.</summary>
    public abstract ValueTask AddAsync(IReadOnlyList<NewChunk> chunks, IoMode io);

    /// <summary>Adds a reference at once, or gives false if the chunk is gone.</summary>
    public abstract ValueTask<bool> TryHoldAsync(ChunkKey key, IoMode io);

    /// <summary>Changes counts by the JSON <c>[[lob, chunk, change], …]</c>, and frees what is left without a reference, at the latest on commit.</summary>
    public abstract ValueTask AdjustAsync(string changes, IoMode io);

    /// <summary>Why some rows of a table with a chunked column escape its triggers, so that no pointer may be written to it; null if none do.</summary>
    public virtual string? WhyRowsEscape(TableInfo table) => null;

    /// <summary>Throws <see cref="InvalidOperationException"/> if rewriting or dropping a column would miss rows, or if its values cannot give way to pointers.</summary>
    public abstract ValueTask BeforeConvertingAsync(TableInfo table, ColumnInfo column, IoMode io);

    /// <summary>Makes a column chunked under an id, and counts the pointers that it has. For a chunked column it renews the triggers.</summary>
    /// <param name="table">The table.</param>
    /// <param name="column">A column that holds its values in the row.</param>
    /// <param name="id">What <see cref="ColumnInfo.ChunkedId"/> is to be.</param>
    /// <param name="isEncrypted">Whether all but pointers to encrypted values are refused.</param>
    /// <param name="io">The I/O mode.</param>
    public abstract ValueTask AttachAsync(TableInfo table, ColumnInfo column, long id, bool isEncrypted, IoMode io);

    /// <summary>Makes a column ordinary, and lets go of what its pointers refer to.</summary>
    public abstract ValueTask DetachAsync(TableInfo table, ColumnInfo column, IoMode io);

    /// <summary>Lists the tables that have a chunked column, or else all that could hold a pointer. Partitions are left out.</summary>
    public abstract ValueTask<IReadOnlyList<SqlName>> ListTablesAsync(bool chunkedOnly, IoMode io);

    /// <summary>Applies this transaction's pending changes of counts.</summary>
    /// <param name="locks">Whether the counts are about to be set afresh, so that other writers must wait and queries must see every row.</param>
    /// <param name="io">The I/O mode.</param>
    public virtual ValueTask BeforeCountingAsync(bool locks, IoMode io) => default;

    /// <summary>Runs the statement that sets the counts afresh, and renews whatever else is kept about the chunked columns.</summary>
    public virtual ValueTask RenewAsync(IReadOnlyList<(TableInfo Table, ColumnInfo Column)> columns, Func<ValueTask> recount, IoMode io) =>
        (recount ?? throw new ArgumentNullException(nameof(recount)))();

    /// <summary>Adds a column of native LOBs, each empty where a given column is not NULL.</summary>
    public virtual ValueTask AddNativeTwinAsync(TableInfo table, ColumnInfo column, string twin, IoMode io) => throw NoNativeLobs();

    /// <summary>Gives a column the type and the values of another, which stays. Native LOBs that no row holds any more are removed.</summary>
    public virtual ValueTask TakeOverAsync(TableInfo table, ColumnInfo column, ColumnInfo twin, IoMode io) => throw NoNativeLobs();

    private static NotSupportedException NoNativeLobs() => new("This database has no native LOBs.");
}
