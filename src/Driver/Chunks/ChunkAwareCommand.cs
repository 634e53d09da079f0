using LobDriver.Providers;
using LobDriver.Rows;
using LobDriver.Session;

namespace LobDriver.Chunks;

/// <summary>An INSERT or UPDATE whose values go into chunks first if their columns are chunked.</summary>
internal sealed class ChunkAwareCommand(ConnectionSession session, ChunkTargets chunkTargets, ProviderCommand inner, bool keepsPointers) : ProviderCommand
{
    public override ValueTask<StatementShape> DescribeAsync(IoMode io) => inner.DescribeAsync(io);

    public override ValueTask<long> ExecuteAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io) =>
        RunAsync(parameters, (bound, _) => inner.ExecuteAsync(bound, io), io);

    public override ValueTask<RowReader?> QueryAsync(ReadOnlyMemory<SqlValue> parameters, IReadOnlyList<TableInfo> assumedTables, IoMode io) =>
        RunAsync(parameters, (bound, isInScope) => isInScope ? StoreRowsAsync(bound, io) : inner.QueryAsync(bound, assumedTables, io), io);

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

    private async ValueTask<TResult> RunAsync<TResult>(ReadOnlyMemory<SqlValue> parameters, Func<ReadOnlyMemory<SqlValue>, bool, ValueTask<TResult>> run, IoMode io)
    {
        inner.HasTimeLimit = HasTimeLimit;
        try
        {
            ChunkTarget[] targets = await chunkTargets.FindAsync(chunkTargets.ContentIn(parameters.Span), io).ConfigureAwait(false);
            if (!HasContent(targets, parameters.Span))
                return await run(parameters, false).ConfigureAwait(false);
            return await BindAndRunAsync(targets, parameters.ToArray(), bound => run(bound, true), io).ConfigureAwait(false);
        }
        catch
        {
            chunkTargets.Doubt();
            throw;
        }
    }

    private async ValueTask<TResult> BindAndRunAsync<TResult>(ChunkTarget[] targets, SqlValue[] bound, Func<SqlValue[], ValueTask<TResult>> run, IoMode io)
    {
        using var binding = new ChunkBinding(session, keepsPointers);
        return await session.Writes.InScopeAsync(
            async () =>
            {
                await binding.BindAsync(targets, bound, io).ConfigureAwait(false);
                await binding.FlushAsync(io).ConfigureAwait(false);
                TResult result = await run(bound).ConfigureAwait(false);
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
