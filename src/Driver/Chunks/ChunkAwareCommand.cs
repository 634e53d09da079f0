using LobDriver.Parameters;
using LobDriver.Providers;
using LobDriver.Rows;
using LobDriver.Session;

namespace LobDriver.Chunks;

/// <summary>An INSERT or UPDATE whose values go into chunks first if their columns are chunked.</summary>
internal sealed class ChunkAwareCommand(ConnectionSession session, ChunkTargets chunkTargets, ProviderCommand inner, bool keepsPointers) : ProviderCommand
{
    private readonly GuardedWrites _guarded = new(session, inner);

    public override ValueTask<StatementShape> DescribeAsync(IoMode io) => inner.DescribeAsync(io);

    public override async ValueTask<long> ExecuteAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        (RowReader? written, ChunkTarget[] targets) = await StartAsync(parameters, io).ConfigureAwait(false);
        if (written is not null)
        {
            await written.ForEachRowAsync(static () => { }, io).ConfigureAwait(false);
            return written.RowsChanged;
        }

        if (!HasContent(targets, parameters.Span))
            return await inner.ExecuteAsync(parameters, io).ConfigureAwait(false);
        return await UploadAsync(targets, parameters, inner.ExecuteAsync, io).ConfigureAwait(false);
    }

    public override async ValueTask<RowReader?> QueryAsync(ReadOnlyMemory<SqlValue> parameters, IReadOnlyList<TableInfo> assumedTables, IoMode io)
    {
        (RowReader? written, ChunkTarget[] targets) = await StartAsync(parameters, io).ConfigureAwait(false);
        if (written is not null)
            return written;

        if (!HasContent(targets, parameters.Span))
            return await inner.QueryAsync(parameters, assumedTables, io).ConfigureAwait(false);
        return await UploadAsync(targets, parameters, StoreRowsAsync, io).ConfigureAwait(false);
    }

    protected override void Dispose(bool disposing)
    {
        inner.Dispose();
        base.Dispose(disposing);
    }

    private static bool HasContent(ChunkTarget[] targets, ReadOnlySpan<SqlValue> parameters)
    {
        foreach (ChunkTarget target in targets)
        {
            if (ChunkBinding.ContentOf(parameters[target.Parameter]) is not null)
                return true;
        }

        return false;
    }

    /// <summary>Gives the statement's reader if it has run on ordinary columns, with its check. Else gives its chunked targets, if any.</summary>
    private async ValueTask<(RowReader? Written, ChunkTarget[] Targets)> StartAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        inner.HasTimeLimit = HasTimeLimit;
        BoundContent content = chunkTargets.ContentIn(parameters.Span);
        if (content == BoundContent.None || await chunkTargets.DescribeAsync(io).ConfigureAwait(false) is not { } table)
            return (null, []);

        // A source can be read only once, so its table is checked beforehand.
        if (content == BoundContent.InMemory && !chunkTargets.AreIn(table))
        {
            if (!_guarded.MustCheck(table))
                return (null, []);
            if (await _guarded.TryQueryAsync(parameters, table, io).ConfigureAwait(false) is { } written)
                return (written, []);
        }

        return (null, await chunkTargets.FindAsync(table, io).ConfigureAwait(false));
    }

    private async ValueTask<TResult> UploadAsync<TResult>(ChunkTarget[] targets, ReadOnlyMemory<SqlValue> parameters, Func<ReadOnlyMemory<SqlValue>, IoMode, ValueTask<TResult>> run, IoMode io)
    {
        if (!await session.Chunks.ShouldReadAheadAsync([chunkTargets.Table], parameters, io).ConfigureAwait(false))
            return await BindAndRunAsync(targets, parameters.ToArray(), run, io).ConfigureAwait(false);

        using var readAhead = new ReadAhead(session);
        SqlValue[] values = await readAhead.ReadAsync(parameters, io).ConfigureAwait(false);

        // Another connection may have changed the table meanwhile.
        ChunkTarget[] current = await chunkTargets.FindAsync(io).ConfigureAwait(false);
        return await BindAndRunAsync(current, values, run, io).ConfigureAwait(false);
    }

    private async ValueTask<TResult> BindAndRunAsync<TResult>(ChunkTarget[] targets, SqlValue[] bound, Func<ReadOnlyMemory<SqlValue>, IoMode, ValueTask<TResult>> run, IoMode io)
    {
        using var binding = new ChunkBinding(session, keepsPointers);
        return await session.Writes.InScopeAsync(
            async () =>
            {
                await binding.BindAsync(targets, bound, io).ConfigureAwait(false);
                await binding.FlushAsync(io).ConfigureAwait(false);
                TResult result = await run(bound, io).ConfigureAwait(false);
                await binding.ReleaseAsync(io).ConfigureAwait(false);
                return result;
            },
            io).ConfigureAwait(false);
    }

    private async ValueTask<RowReader?> StoreRowsAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        RowReader reader = (await inner.QueryAsync(parameters, [], io).ConfigureAwait(false))!;
        return await StoredRows.OfChangeAsync(reader, session.Spills, io).ConfigureAwait(false);
    }
}
