using LobDriver.ChunkFormat;
using LobDriver.Lobs;
using LobDriver.Parameters;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Chunks;

/// <summary>The chunk engine of one open connection, as the rest of the driver calls it.</summary>
internal sealed class ChunkEngine(ConnectionSession session) : IChunkEngine
{
    // Most connections never meet a chunked column.
    private ChunkCatalog? _catalog;

    private ChunkCatalog Catalog => _catalog ??= new ChunkCatalog(session);

    public int MaxPointerBytes => session.Provider.Capabilities.HasFlag(LobCapabilities.ChunkedLobs) ? ChunkPointer.MaxBytes : 0;

    public static ChunkCatalog CatalogOf(ConnectionSession session) => ((ChunkEngine)session.Chunks).Catalog;

    public LobStorage? Locate(TableInfo table, ColumnInfo column, SqlValue[] identity, object? stamp)
    {
        bool isText = column.Kind != LobColumnKind.Binary;
        if (session.ProviderSession.Locate(table, column, identity, stamp, isText) is not { } row)
            return null;
        ChunkTables tables = session.ProviderSession.GetChunkTables(table.QualifiedName.Schema)!;
        return new ChunkedStorage(new ChunkedCell(session, tables, table, column.ChunkedId!.Value, isText, row));
    }

    public bool MayBePointer(object? content) => ChunkPointer.MayBe(content);

    public ValueTask<LobStorage?> FollowAsync(SqlValue value, IoMode io) => FollowAsync(ChunkPointer.Parse(value), io);

    public ValueTask<LobStorage?> FollowAsync(Spill value, IoMode io) => FollowAsync(ChunkPointer.Parse(value), io);

    public ValueTask<bool> MayReturnPointersAsync(IEnumerable<SqlStatement> statements, IoMode io) =>
        session.RunAsync(() => new ReturnedColumns(session).MayBeChunkedAsync(statements, io), io);

    public async ValueTask<bool> ShouldReadAheadAsync(IEnumerable<SqlName> tables, ReadOnlyMemory<SqlValue> values, IoMode io)
    {
        // A database that needs no clause to lock rows has one lock for all. A transaction has it already, or would fail for having waited.
        bool scopeLocksDatabase = session.ProviderSession.GetChunkTables(null) is { ShareClause: "" };
        if (!scopeLocksDatabase || !ReadAhead.IsWantedBy(values.Span) || await session.ProviderSession.IsInTransactionAsync(io).ConfigureAwait(false))
            return false;

        foreach (SqlName name in tables)
        {
            TableInfo? table = await session.ProviderSession.DescribeTableAsync(name, fresh: false, io).ConfigureAwait(false);
            if (table is not null && table.Columns.Any(column => column.ChunkedId is not null))
                return true;
        }

        return false;
    }

    public ProviderCommand Wrap(SqlStatement statement, ProviderCommand command, bool keepsPointers) =>
        ChunkTargets.Of(session, statement) is { } targets ? new ChunkAwareCommand(session, targets, command, keepsPointers) : command;

    public async ValueTask<Func<ValueTask>> WrapAsync(BoundBatch batch, Func<ValueTask> execute, IoMode io)
    {
        if (ChunkTargets.Of(session, batch.GetStatement(0)) is not { } finder || !finder.HasContentIn(batch))
            return execute;
        ChunkTarget[] targets = await finder.FindAsync(io).ConfigureAwait(false);
        return targets.Length == 0 ? execute : () => StoreAndExecuteAsync(batch, targets, execute, io);
    }

    public void Dispose() => _catalog?.Dispose();

    private ValueTask<LobStorage?> FollowAsync(ChunkPointer? pointer, IoMode io) => pointer is { } found && found.NamesAStore() ? LoadAsync(found, io) : default;

    private async ValueTask<LobStorage?> LoadAsync(ChunkPointer pointer, IoMode io)
    {
        ChunkedValue? value = await session.RunAsync(() => Catalog.FindValueAsync(pointer, io), io, onlyReads: true).ConfigureAwait(false);
        return new ChunkedStorage(value ?? throw ForeignPointers.StoreMissing(pointer));
    }

    private async ValueTask StoreAndExecuteAsync(BoundBatch batch, ChunkTarget[] targets, Func<ValueTask> execute, IoMode io)
    {
        using var binding = new ChunkBinding(session, keepsPointers: false);
        for (int entry = 0; entry < batch.Count; entry++)
        {
            batch.Current = entry;
            await binding.BindAsync(targets, batch.ValuesOf(entry), io).ConfigureAwait(false);
        }

        batch.Current = null;
        await binding.FlushAsync(io).ConfigureAwait(false);
        await execute().ConfigureAwait(false);
        await binding.ReleaseAsync(io).ConfigureAwait(false);
    }
}
