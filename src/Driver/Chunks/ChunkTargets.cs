using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Chunks;

/// <summary>A parameter that goes into a chunked column.</summary>
internal readonly record struct ChunkTarget(int Parameter, ChunkTables Tables, long ColumnId, bool IsText);

/// <summary>The most that an execution binds for a column.</summary>
internal enum BoundContent
{
    None,
    InMemory,
    Streamed,
}

/// <summary>Finds the parameters of one statement that go into chunked columns.</summary>
internal sealed class ChunkTargets(ConnectionSession session, WrittenColumns written)
{
    private (TableInfo? Table, ChunkTarget[] Targets) _known = (null, []);
    private long _unchunkableAt = -1;
    private bool _isDoubted;

    /// <summary>Gives null if there can be none.</summary>
    public static ChunkTargets? Of(ConnectionSession session, SqlStatement statement) =>
        session.Dialect.Capabilities.HasFlag(LobCapabilities.ChunkedLobs) && WrittenColumns.Of(statement) is { } written ? new(session, written) : null;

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

    /// <summary>Notes a failure, which an out-of-date description may have caused.</summary>
    public void Doubt() => _isDoubted = true;

    /// <summary>A cached description is checked where a mistake would matter. A small value that misses a newly chunked column is stored plain, which is valid.</summary>
    public async ValueTask<ChunkTarget[]> FindAsync(BoundContent content, IoMode io)
    {
        if (content == BoundContent.None || _unchunkableAt == session.SchemaEpoch)
            return [];

        TableInfo? table = await session.Provider.DescribeTableAsync(written.Table, fresh: false, io).ConfigureAwait(false);
        if (table is not null && (_isDoubted || content == BoundContent.Streamed || TargetsIn(table).Length > 0) && !await session.Provider.IsCurrentAsync(table, io).ConfigureAwait(false))
            table = await session.Provider.DescribeTableAsync(written.Table, fresh: true, io).ConfigureAwait(false);

        _isDoubted = false;
        ChunkTarget[] targets = table is null ? [] : TargetsIn(table);
        return targets is [var first, ..] && first.Tables.WhyRowsEscape(table!) is { } reason ? throw new InvalidOperationException(reason) : targets;
    }

    private ChunkTarget[] TargetsIn(TableInfo table)
    {
        if (_known.Table == table)
            return _known.Targets;

        if (session.Provider.GetChunkTables(table.QualifiedName.Schema) is not { } tables)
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
