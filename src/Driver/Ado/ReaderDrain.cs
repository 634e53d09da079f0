using System.Data.Common;
using System.Runtime.ExceptionServices;
using LobDriver.Cursors;
using LobDriver.Providers;
using LobDriver.Rows;
using LobDriver.Session;

namespace LobDriver.Ado;

internal static class ReaderDrain
{
    /// <summary>Moves all that a provider's reader has left into spills, and closes it. A failure is kept for the call that reaches it.</summary>
    public static async ValueTask<CommandResultsReader> RunAsync(DbDataReader reader, bool isOnRow, ConnectionSession session, IoMode io)
    {
        List<(StoredRows Rows, ProviderSchema Schema)> stored = [];
        ExceptionDispatchInfo? failure = null;
        bool failedInRows = false;
        try
        {
            do
            {
                var schema = new ProviderSchema(reader);
                var source = new DataReaderRows(reader) { RepeatsRow = isOnRow && stored.Count == 0 };
                stored.Add((new StoredRows(session.Spills), schema));
                failedInRows = true;
                await stored[^1].Rows.AddAsync(source, io).ConfigureAwait(false);
                failedInRows = false;
            }
            while (io.IsAsync ? await reader.NextResultAsync(io.CancellationToken).ConfigureAwait(false) : reader.NextResult());
        }
        catch (Exception exception)
        {
            failure = ExceptionDispatchInfo.Capture(exception);
        }

        try
        {
            await io.DisposeAsync(reader).ConfigureAwait(false);
        }
        catch (DbException exception)
        {
            failure ??= ExceptionDispatchInfo.Capture(exception);
        }

        CommandResult[] results = [.. stored.Select(result => new CommandResult(OpenResult.Over(session, result.Rows, LobDataReader.SnapshotReason, showsPointers: true), result.Schema))];
        if (isOnRow && results.Length > 0)
            await results[0].Rows.Cursor.NextAsync(io).ConfigureAwait(false);
        return new CommandResultsReader(session, results, reader.RecordsAffected) { Failure = failure, FailedInRows = failedInRows };
    }
}
