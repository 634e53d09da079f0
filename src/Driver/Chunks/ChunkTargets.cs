using LobDriver.Parameters;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Chunks;

/// <summary>Finds the parameters of one statement that go into chunked columns.</summary>
internal sealed class ChunkTargets(ConnectionSession session, WrittenColumns written)
{
    private (TableInfo? Table, ChunkTarget[] Targets) _known = (null, []);
    private long _unchunkableAt = -1;

    public SqlName Table => written.Table;

    /// <summary>Gives null if there can be none.</summary>
    public static ChunkTargets? Of(ConnectionSession session, SqlStatement statement) =>
        session.Provider.Capabilities.HasFlag(LobCapabilities.ChunkedLobs) && WrittenColumns.Of(statement) is { } written ? new(session, written) : null;

    public BoundContent ContentIn(ReadOnlySpan<SqlValue> parameters)
    {
        var most = BoundContent.None;
        for (int i = 0; i < written.Targets.Count && most != BoundContent.Streamed; i++)
        {
            if (ChunkBinding.ContentOf(parameters[written.Targets[i].Parameter]) is { } content)
                most = content is LobInput ? BoundContent.Streamed : BoundContent.InMemory;
        }

        return most;
    }

    public bool HasContentIn(BoundBatch batch)
    {
        for (int entry = 0; entry < batch.Count; entry++)
        {
            if (ContentIn(batch.ValuesOf(entry).Span) != BoundContent.None)
                return true;
        }

        return false;
    }

    /// <summary>Gives the table's description, which may be out of date; null if there is no table that could have chunked columns.</summary>
    public ValueTask<TableInfo?> DescribeAsync(IoMode io) =>
        _unchunkableAt == session.SchemaEpoch ? default : session.ProviderSession.DescribeTableAsync(written.Table, fresh: false, io);

    /// <summary>Whether there are any, if the description still holds.</summary>
    public bool AreIn(TableInfo table) => TargetsIn(table).Length > 0;

    /// <summary>Gives them as they are now, which may take a round trip.</summary>
    public ValueTask<ChunkTarget[]> FindAsync(IoMode io) => FindAsync(session.Home.Tables.Find(written.Table), io);

    /// <summary>The same, given a description to check before the table is described again.</summary>
    public async ValueTask<ChunkTarget[]> FindAsync(TableInfo? described, IoMode io)
    {
        bool isCurrent = described is not null && await session.ProviderSession.IsCurrentAsync(described, io).ConfigureAwait(false);
        TableInfo? table = isCurrent ? described : await session.ProviderSession.DescribeTableAsync(written.Table, fresh: true, io).ConfigureAwait(false);
        ChunkTarget[] targets = table is null ? [] : TargetsIn(table);
        if (targets is [var first, ..] && first.Tables.WhyRowsEscape(table!) is { } reason)
            throw new InvalidOperationException(reason);
        return targets;
    }

    private ChunkTarget[] TargetsIn(TableInfo table)
    {
        if (_known.Table == table)
            return _known.Targets;

        // A conversion to or from native LOBs changes a type, which the provider's command may remember.
        if (_known.Table is { } before && !TypesIn(before).SequenceEqual(TypesIn(table)))
            session.SchemaEpoch++;

        if (session.ProviderSession.GetChunkTables(table.QualifiedName.Schema) is not { } tables)
        {
            _unchunkableAt = session.SchemaEpoch;
            _known = (null, []);
            return [];
        }

        IEnumerable<ChunkTarget> targets =
            from target in written.Targets
            let column = written.ColumnOf(target, table)
            where column?.ChunkedId is not null && !written.IsUsedElsewhere(column.Name)
            select new ChunkTarget(target.Parameter, tables, column.ChunkedId!.Value, column.Kind != LobColumnKind.Binary);
        _known = (table, table.Columns.Any(column => column.ChunkedId is not null) ? [.. targets] : []);
        return _known.Targets;
    }

    private IEnumerable<string?> TypesIn(TableInfo table) => written.Targets.Select(target => written.ColumnOf(target, table)?.TypeName);
}
