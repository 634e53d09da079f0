using LobDriver.Lobs;
using LobDriver.Parameters;
using LobDriver.Providers;

namespace LobDriver.Session;

/// <summary>
/// All that the rest of the driver knows of chunked columns. Such a column holds a pointer in place of its value,
/// so the engine has a part in each way by which a value comes out of a row or goes into one.
/// </summary>
internal interface IChunkEngine : IDisposable
{
    /// <summary>How long a value may be and still be a pointer. A query must fetch such a value whole, whatever its column.</summary>
    int MaxPointerBytes { get; }

    /// <summary>Gives the storage of a chunked column of one row, as <see cref="ProviderSession.Locate"/> does for any other.</summary>
    LobStorage? Locate(TableInfo table, ColumnInfo column, SqlValue[] identity, object? stamp);

    /// <summary>Whether a fetched value looks like a pointer. It is cheap enough for every value.</summary>
    bool MayBePointer(object? content);

    /// <summary>Gives the read-only value that a fetched one points to, or null if it is no pointer. One into another database fails. This call takes the gate itself.</summary>
    ValueTask<LobStorage?> FollowAsync(SqlValue value, IoMode io);

    /// <inheritdoc cref="FollowAsync(SqlValue, IoMode)"/>
    ValueTask<LobStorage?> FollowAsync(Spill value, IoMode io);

    /// <summary>Whether the RETURNING clause of any of the statements may give a chunked column. This call takes the gate itself.</summary>
    ValueTask<bool> MayReturnPointersAsync(IEnumerable<SqlStatement> statements, IoMode io);

    /// <summary>Whether to read the values before a scope begins that writes them to these tables, because it would lock out all other writers while it waits.</summary>
    ValueTask<bool> ShouldReadAheadAsync(IEnumerable<SqlName> tables, ReadOnlyMemory<SqlValue> values, IoMode io);

    /// <summary>Gives a command that first moves the values bound for chunked columns into chunks. That may be the command itself.</summary>
    /// <param name="statement">The command's statement.</param>
    /// <param name="command">The provider's command.</param>
    /// <param name="keepsPointers">Whether a bound pointer is stored as it is. An ADO.NET command may be writing back one that it has read.</param>
    ProviderCommand Wrap(SqlStatement statement, ProviderCommand command, bool keepsPointers);

    /// <summary>The same for the work that executes a batch. What it gives must run inside a scope.</summary>
    ValueTask<Func<ValueTask>> WrapAsync(BoundBatch batch, Func<ValueTask> execute, IoMode io);
}
