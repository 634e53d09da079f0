using LobDriver.Providers;

namespace LobDriver.Session;

/// <summary>Runs the driver's own statements, for a caller that holds the gate. Buffered writes are left alone.</summary>
internal static class OwnSql
{
    /// <summary>Gives the statement's few rows.</summary>
    public static async ValueTask<List<SqlValue[]>> RunSqlAsync(this ConnectionSession session, string sql, IoMode io, params object?[] values) =>
        (await RunAsync(session, sql, values, io).ConfigureAwait(false)).Rows;

    /// <summary>Gives the number of rows changed.</summary>
    public static async ValueTask<long> ChangeAsync(this ConnectionSession session, string sql, IoMode io, params object?[] values) =>
        (await RunAsync(session, sql, values, io).ConfigureAwait(false)).Changed;

    private static async ValueTask<(List<SqlValue[]> Rows, long Changed)> RunAsync(ConnectionSession session, string sql, object?[] values, IoMode io)
    {
        await session.DrainAsync(io).ConfigureAwait(false);
        using ProviderCommand command = session.ProviderSession.CreateCommand(session.Scripts.Parse(sql, escapes: false)[0]);

        // Such work grows with the database, so only the caller's token ends it.
        command.HasTimeLimit = true;
        RowReader reader = (await command.QueryAsync(Array.ConvertAll(values, SqlValue.FromObject), [], io).ConfigureAwait(false))!;
        List<SqlValue[]> rows = await reader.ReadAllAsync(io).ConfigureAwait(false);
        return (rows, reader.RowsChanged);
    }
}
