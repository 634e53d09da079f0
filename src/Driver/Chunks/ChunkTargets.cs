using LobDriver.Parameters;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Chunks;

/// <summary>Finds the parameters of one statement that go into chunked columns.</summary>
internal sealed class ChunkTargets(ConnectionSession session, WrittenColumns written)
{
    private (TableInfo? Table, ChunkTarget[] Targets) _known = (null, []);
    private long _unchunkableAt = -1;
    private bool _isDoubted;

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

    public BoundContent ContentIn(BoundBatch batch)
    {
        if (batch.HasInputs)
            return BoundContent.Streamed;
        var content = BoundContent.None;
        for (int entry = 0; entry < batch.Count && content == BoundContent.None; entry++)
            content = ContentIn(batch.ValuesOf(entry).Span);
        return content;
    }

    /// <summary>Notes a failure, which an out-of-date description may have caused.</summary>
    public void Doubt() => _isDoubted = true;

    /// <summary>A cached description is checked where a mistake would matter. A small value that misses a newly chunked column is stored plain, which is valid.</summary>
    public async ValueTask<ChunkTarget[]> FindAsync(BoundContent content, IoMode io)
    {
        if (content == BoundContent.None || _unchunkableAt == session.SchemaEpoch)
            return [];

        TableInfo? table = await session.ProviderSession.DescribeTableAsync(written.Table, fresh: false, io).ConfigureAwait(false);
        if (table is not null && NeedsCheck(table, content) && !await session.ProviderSession.IsCurrentAsync(table, io).ConfigureAwait(false))
            table = await session.ProviderSession.DescribeTableAsync(written.Table, fresh: true, io).ConfigureAwait(false);

        _isDoubted = false;
        ChunkTarget[] targets = table is null ? [] : TargetsIn(table);
        if (targets is [var first, ..] && first.Tables.WhyRowsEscape(table!) is { } reason)
            throw new InvalidOperationException(reason);
        return targets;
    }

    private bool NeedsCheck(TableInfo table, BoundContent content) => _isDoubted || content == BoundContent.Streamed || TargetsIn(table).Length > 0;

    private ChunkTarget[] TargetsIn(TableInfo table)
    {
        if (_known.Table == table)
            return _known.Targets;

        if (session.ProviderSession.GetChunkTables(table.QualifiedName.Schema) is not { } tables)
        {
            _unchunkableAt = session.SchemaEpoch;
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
}
