using LobDriver.Providers;

namespace LobDriver.Extensibility;

/// <summary>A query that fails in a transaction which an earlier failure has aborted.</summary>
internal static class AbortProbe
{
    /// <summary>Gives the query, or null for a database whose transactions outlast a failed statement.</summary>
    public static string? SqlFor(LobConnection connection) => connection.Provider.Traits.FailuresAbortTransactions ? "SELECT 1" : null;

    /// <summary>Runs it in a transaction that was begun through the connection.</summary>
    public static async ValueTask RunAsync(LobConnection connection, IoMode io)
    {
        if (!connection.Session.InTransaction || SqlFor(connection) is not { } sql)
            return;
        PreparedStatement probe = connection.PrepareStatement(sql);
        try
        {
            probe.FetchMode = LobFetchMode.Snapshot;
            ResultSet rows = await probe.QueryAsync(io.Uncancellable).ConfigureAwait(false);
            while (await rows.Result.NextAsync(io.Uncancellable).ConfigureAwait(false))
            {
            }
        }
        finally
        {
            await io.DisposeAsync(probe).ConfigureAwait(false);
        }
    }
}
