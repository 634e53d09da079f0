using LobDriver.Providers;

namespace LobDriver.Session;

internal static class OwnSql
{
    /// <summary>Runs one of the driver's own statements, for a caller that holds the gate, and gives its few rows. Buffered writes are left alone.</summary>
    public static async ValueTask<List<SqlValue[]>> RunSqlAsync(this ConnectionSession session, string sql, IoMode io, params object?[] values) =>
        (await RunAsync(session, sql, values, io).ConfigureAwait(false)).Rows;

    /// <summary>The same, giving the number of rows changed.</summary>
    public static async ValueTask<long> ChangeAsync(this ConnectionSession session, string sql, IoMode io) => (await RunAsync(session, sql, [], io).ConfigureAwait(false)).Changed;

    private static async ValueTask<(List<SqlValue[]> Rows, long Changed)> RunAsync(ConnectionSession session, string sql, object?[] values, IoMode io)
    {
        await session.DrainAsync(io).ConfigureAwait(false);
        using ProviderCommand command = session.Provider.CreateCommand(session.Plans.Parse(sql, escapes: false)[0]);

        // Such work grows with the database, so only the caller's token ends it.
        command.HasTimeLimit = true;
        RowReader reader = (await command.QueryAsync(Array.ConvertAll(values, SqlValue.FromObject), [], io).ConfigureAwait(false))!;
        List<SqlValue[]> rows = [];
        try
        {
            while (await reader.ReadAsync(io).ConfigureAwait(false))
                rows.Add([.. Enumerable.Range(0, reader.Columns.Count).Select(reader.GetValue)]);
        }
        finally
        {
            await reader.CloseAsync(io.Uncancellable).ConfigureAwait(false);
        }

        return (rows, reader.RowsChanged);
    }
}
