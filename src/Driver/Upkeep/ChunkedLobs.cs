using System.Runtime.CompilerServices;
using LobDriver.Chunks;
using LobDriver.Providers;
using LobDriver.Session;
using LobDriver.Upkeep;

namespace LobDriver;

/// <summary>
/// Manages chunked columns, whose values have no size limit and cost only what a call touches. A table or column is named as
/// in SQL, such as <c>files</c> or <c>archive."Old Files"</c>. Each call is all or nothing, and joins the caller's transaction.
/// </summary>
/// <remarks>It shares the connection's rule of one caller at a time.</remarks>
public sealed class ChunkedLobs
{
    private const int MaxPartitions = 1024;

    private readonly WrappedConnection _connection;

    internal ChunkedLobs(WrappedConnection connection) => _connection = connection;

    /// <summary>Creates the chunk tables, hash-partitioned by LOB into this many parts. Without this call, the first chunked column creates plain ones.</summary>
    /// <exception cref="InvalidOperationException">They exist already.</exception>
    public void CreateTables(int partitions) => IoMode.Result(CreateTablesAsync(partitions, IoMode.Sync));

    /// <inheritdoc cref="CreateTables(int)"/>
    public Task CreateTablesAsync(int partitions, CancellationToken cancellationToken = default) => CreateTablesAsync(partitions, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Adds a chunked column of Blobs to a table.</summary>
    public void AddBlobColumn(string table, string column, ChunkedLobOptions? options = null) =>
        IoMode.Result(ChangeAsync(table, column, change => change.AddAsync(isText: false, options ?? new()), IoMode.Sync));

    /// <inheritdoc cref="AddBlobColumn"/>
    public Task AddBlobColumnAsync(string table, string column, ChunkedLobOptions? options = null, CancellationToken cancellationToken = default) =>
        ChangeAsync(table, column, change => change.AddAsync(isText: false, options ?? new()), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Adds a chunked column of Clobs to a table.</summary>
    public void AddClobColumn(string table, string column, ChunkedLobOptions? options = null) =>
        IoMode.Result(ChangeAsync(table, column, change => change.AddAsync(isText: true, options ?? new()), IoMode.Sync));

    /// <inheritdoc cref="AddClobColumn"/>
    public Task AddClobColumnAsync(string table, string column, ChunkedLobOptions? options = null, CancellationToken cancellationToken = default) =>
        ChangeAsync(table, column, change => change.AddAsync(isText: true, options ?? new()), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Moves the values of an inline or native column into chunks. Of a chunked column, it rewrites each value that is not stored with the options.</summary>
    /// <param name="table">The table.</param>
    /// <param name="column">The column.</param>
    /// <param name="options">The column's options. With null, a chunked column keeps its own, and no value changes its key. Only <see cref="SetOptions"/> removes a retention.</param>
    /// <param name="holdsText">Whether a native column holds Clobs. For any other, its type says.</param>
    public void ConvertToChunked(string table, string column, ChunkedLobOptions? options = null, bool holdsText = false) =>
        IoMode.Result(ChangeAsync(table, column, change => change.ToChunkedAsync(options, holdsText), IoMode.Sync));

    /// <inheritdoc cref="ConvertToChunked"/>
    public Task ConvertToChunkedAsync(string table, string column, ChunkedLobOptions? options = null, bool holdsText = false, CancellationToken cancellationToken = default) =>
        ChangeAsync(table, column, change => change.ToChunkedAsync(options, holdsText), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Moves the values of a chunked column back into their rows.</summary>
    public void ConvertToInline(string table, string column) => IoMode.Result(ChangeAsync(table, column, change => change.ToInlineAsync(), IoMode.Sync));

    /// <inheritdoc cref="ConvertToInline"/>
    public Task ConvertToInlineAsync(string table, string column, CancellationToken cancellationToken = default) =>
        ChangeAsync(table, column, change => change.ToInlineAsync(), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Moves the values of a chunked column into the database's native LOBs.</summary>
    public void ConvertToNative(string table, string column) => IoMode.Result(ChangeAsync(table, column, change => change.ToNativeAsync(), IoMode.Sync));

    /// <inheritdoc cref="ConvertToNative"/>
    public Task ConvertToNativeAsync(string table, string column, CancellationToken cancellationToken = default) =>
        ChangeAsync(table, column, change => change.ToNativeAsync(), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Drops a chunked column with its triggers and its values.</summary>
    public void DropColumn(string table, string column) => IoMode.Result(ChangeAsync(table, column, change => change.DropAsync(), IoMode.Sync));

    /// <inheritdoc cref="DropColumn"/>
    public Task DropColumnAsync(string table, string column, CancellationToken cancellationToken = default) =>
        ChangeAsync(table, column, change => change.DropAsync(), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives the options for a column's new values, or null if it is not chunked.</summary>
    public ChunkedLobOptions? GetOptions(string table, string column) => IoMode.Result(GetOptionsAsync(table, column, IoMode.Sync));

    /// <inheritdoc cref="GetOptions(string, string)"/>
    public Task<ChunkedLobOptions?> GetOptionsAsync(string table, string column, CancellationToken cancellationToken = default) =>
        GetOptionsAsync(table, column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Sets the options for a column's new values. Those that it has stay as they are, until <see cref="ConvertToChunked"/>.</summary>
    public void SetOptions(string table, string column, ChunkedLobOptions options) => IoMode.Result(ChangeAsync(table, column, change => change.SetOptionsAsync(options), IoMode.Sync));

    /// <inheritdoc cref="SetOptions"/>
    public Task SetOptionsAsync(string table, string column, ChunkedLobOptions options, CancellationToken cancellationToken = default) =>
        ChangeAsync(table, column, change => change.SetOptionsAsync(options), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Checks every checksum and reference, and searches all tables for pointers that are lost or at risk. It needs no key, changes nothing, and can run beside writers.</summary>
    public ChunkReport Verify() => IoMode.Result(RunAsync(SqlEffect.Reads, session => new ChunkCheck(session, IoMode.Sync).RunAsync(), IoMode.Sync));

    /// <inheritdoc cref="Verify"/>
    public Task<ChunkReport> VerifyAsync(CancellationToken cancellationToken = default) =>
        RunAsync(SqlEffect.Reads, session => new ChunkCheck(session, IoMode.Async(cancellationToken)).RunAsync(), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>
    /// Frees the values whose retention has passed and what TRUNCATE and DROP have left, unless any table has their pointers.
    /// It corrects the counts too. Writers wait meanwhile.
    /// </summary>
    /// <returns>How many chunks it removed.</returns>
    /// <exception cref="InvalidOperationException">It cannot see every row that could hold a pointer, and has freed nothing.</exception>
    public long Vacuum() => IoMode.Result(VacuumAsync(IoMode.Sync));

    /// <inheritdoc cref="Vacuum"/>
    public Task<long> VacuumAsync(CancellationToken cancellationToken = default) => VacuumAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Lists the values that have left their last row and are still kept. It holds a page of them at a time, and the connection is free meanwhile.</summary>
    public IEnumerable<RetainedValue> ListRetained()
    {
        var pages = new RetainedPages();
        while (IoMode.Result(NextPageAsync(pages, IoMode.Sync)) is [_, ..] page)
        {
            foreach (RetainedValue value in page)
                yield return value;
        }
    }

    /// <inheritdoc cref="ListRetained"/>
    public async IAsyncEnumerable<RetainedValue> ListRetainedAsync([EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        var pages = new RetainedPages();
        while (await NextPageAsync(pages, IoMode.Async(cancellationToken)).ConfigureAwait(false) is [_, ..] page)
        {
            foreach (RetainedValue value in page)
                yield return value;
        }
    }

    /// <summary>Brings chunk tables that an earlier LobDriver made to the latest format, which that one cannot open. No value is rewritten.</summary>
    /// <returns>Whether any were out of date.</returns>
    /// <exception cref="InvalidOperationException">The role does not own them.</exception>
    public bool Upgrade() => IoMode.Result(UpgradeAsync(IoMode.Sync));

    /// <inheritdoc cref="Upgrade"/>
    public Task<bool> UpgradeAsync(CancellationToken cancellationToken = default) => UpgradeAsync(IoMode.Async(cancellationToken)).AsTask();

    // Other servers commit by themselves, so their chunks go only once the nodes are gone for good.
    private static async ValueTask SweepRemoteAsync(ConnectionSession session, IoMode io)
    {
        foreach (ChunkTables tables in session.ProviderSession.ListChunkTables(io))
        {
            if (tables.Upkeep is not { } upkeep || await upkeep.GetRemoteKeysQueryAsync(io).ConfigureAwait(false) is null)
                continue;
            if (await session.ProviderSession.IsInTransactionAsync(io).ConfigureAwait(false))
                return;
            await ReadCommittedAsync(session, () => upkeep.SweepRemoteAsync(io), io).ConfigureAwait(false);
        }
    }

    // Upkeep must see every commit.
    private static ValueTask ReadCommittedAsync(ConnectionSession session, Func<ValueTask> work, IoMode io) => session.Writes.InScopeAsync(
        () =>
        {
            session.ProviderSession.PreferReadCommitted();
            return work();
        },
        io);

    private ValueTask<long> VacuumAsync(IoMode io) => RunAsync(
        SqlEffect.ChangesSchema,
        async session =>
        {
            long removed = 0;
            await ReadCommittedAsync(session, async () => removed = await ChunkVacuum.RunAsync(session, io).ConfigureAwait(false), io).ConfigureAwait(false);
            await SweepRemoteAsync(session, io).ConfigureAwait(false);
            return removed;
        },
        io);

    private ValueTask<bool> UpgradeAsync(IoMode io) => InScopeAsync(session => ChunkUpgrade.RunAsync(session, io), io);

    private ValueTask<List<RetainedValue>> NextPageAsync(RetainedPages pages, IoMode io) => RunAsync(SqlEffect.Reads, session => pages.NextAsync(session, io), io);

    private ValueTask<bool> CreateTablesAsync(int partitions, IoMode io)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(partitions, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(partitions, MaxPartitions);
        return InScopeAsync(
            async session => await ChunkEngine.CatalogOf(session).CreateAsync(session.ProviderSession.GetChunkTables(null)!, partitions, io).ConfigureAwait(false)
                ? true
                : throw new InvalidOperationException("The chunk tables exist already. Create them before the first chunked column."),
            io);
    }

    private ValueTask<ChunkedLobOptions?> GetOptionsAsync(string table, string column, IoMode io) =>
        RunAsync(SqlEffect.Reads, session => new ColumnChange(session, table, column, io).GetOptionsAsync(), io);

    private ValueTask<bool> ChangeAsync(string table, string column, Func<ColumnChange, ValueTask> work, IoMode io) => InScopeAsync(
        async session =>
        {
            await work(new ColumnChange(session, table, column, io)).ConfigureAwait(false);
            return true;
        },
        io);

    private ValueTask<bool> InScopeAsync(Func<ConnectionSession, ValueTask<bool>> work, IoMode io) => RunAsync(
        SqlEffect.ChangesSchema,
        async session =>
        {
            bool result = false;
            await ReadCommittedAsync(session, async () => result = await work(session).ConfigureAwait(false), io).ConfigureAwait(false);
            return result;
        },
        io);

    private ValueTask<TResult> RunAsync<TResult>(SqlEffect effect, Func<ConnectionSession, ValueTask<TResult>> work, IoMode io)
    {
        if (!_connection.Provider.Capabilities.HasFlag(LobCapabilities.ChunkedLobs))
            throw new NotSupportedException("This provider has no chunked storage.");
        ConnectionSession session = _connection.Session;
        return session.RunAsync(
            async () =>
            {
                await session.BeforeCommandAsync(effect, io).ConfigureAwait(false);
                try
                {
                    return await work(session).ConfigureAwait(false);
                }
                catch
                {
                    // An upgrade may have been undone.
                    session.SchemaEpoch++;
                    throw;
                }
            },
            io);
    }
}
