using LobDriver.Cursors;
using LobDriver.Parameters;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Execution;

/// <summary>The ways to run a script of one or more statements. Each statement takes its share of the parameters, in order.</summary>
internal static class ScriptRuns
{
    public static ValueTask<OpenResult> QueryAsync(this StatementRunner runner, IReadOnlyList<SqlStatement> script, ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        if (script.Count != 1)
            throw new InvalidOperationException("ExecuteQuery runs one statement, and this SQL holds several. Use Execute and GetMoreResults.");
        return runner.RunAsync(parameters, async mode => runner.Results.Add(await runner.OpenAsync(script[0], parameters, runner.Options, mode).ConfigureAwait(false)), io);
    }

    /// <summary>Gives the number of rows that all the statements changed.</summary>
    public static ValueTask<long> UpdateAsync(this StatementRunner runner, IReadOnlyList<SqlStatement> script, ReadOnlyMemory<SqlValue> parameters, KeyRequest? keys, IoMode io) =>
        runner.RunAsync(parameters, mode => ChangeEachAsync(runner, script, parameters, keys, mode), io);

    /// <summary>Runs every statement and queues its result. Gives true if the first is a result set.</summary>
    public static ValueTask<bool> ExecuteAsync(this StatementRunner runner, IReadOnlyList<SqlStatement> script, ReadOnlyMemory<SqlValue> parameters, KeyRequest? keys, IoMode io) =>
        runner.RunAsync(
            parameters,
            async mode =>
            {
                await ExecuteEachAsync(runner, script, parameters, keys, finishesLast: false, mode).ConfigureAwait(false);
                return runner.Results.Rows is not null;
            },
            io);

    /// <summary>
    /// Runs every statement and queues its result, inside an execution, by the rules of an ADO.NET command: a large value may stand in
    /// several places, and several statements that write are all or nothing unless they manage the transaction themselves.
    /// </summary>
    public static async ValueTask ExecuteTogetherAsync(this StatementRunner runner, IReadOnlyList<SqlStatement> script, SqlValue[] parameters, IoMode io)
    {
        ConnectionSession session = runner.Session;

        // A bound stream may be a column of an open reader.
        await session.DrainAsync(io).ConfigureAwait(false);
        using var staging = new InputStaging(session.Spills);
        SqlValue[] values = await staging.StageRepeatedAsync(parameters, io).ConfigureAwait(false);

        SqlEffect effect = script.Count > 1 ? script.Max(statement => statement.Effect) : SqlEffect.Reads;
        if (effect is not (SqlEffect.Changes or SqlEffect.ChangesSchema))
        {
            await ExecuteEachAsync(runner, script, values, null, finishesLast: false, io).ConfigureAwait(false);
            return;
        }

        await session.BeforeCommandAsync(effect, io).ConfigureAwait(false);
        using var readAhead = new ReadAhead(session);
        IEnumerable<SqlName> tables = script.Select(WrittenColumns.Of).OfType<WrittenColumns>().Select(written => written.Table);
        if (await session.Chunks.ShouldReadAheadAsync(tables, values, io).ConfigureAwait(false))
            values = await readAhead.ReadAsync(values, io).ConfigureAwait(false);
        await session.Writes.InScopeAsync(() => ExecuteEachAsync(runner, script, values, null, finishesLast: true, io), io).ConfigureAwait(false);
    }

    private static async ValueTask<long> ChangeEachAsync(StatementRunner runner, IReadOnlyList<SqlStatement> script, ReadOnlyMemory<SqlValue> parameters, KeyRequest? keys, IoMode io)
    {
        long changed = 0;
        for (int i = 0; i < script.Count; i++)
        {
            int count = script[i].ParameterCount;
            changed += await runner.ChangeAsync(script[i], parameters[..count], keys, io).ConfigureAwait(false);
            parameters = parameters[count..];
        }

        return runner.Results.Add(changed);
    }

    // The rows of the last statement stay on the connection, unless it is to be finished.
    private static async ValueTask ExecuteEachAsync(StatementRunner runner, IReadOnlyList<SqlStatement> script, ReadOnlyMemory<SqlValue> parameters, KeyRequest? keys, bool finishesLast, IoMode io)
    {
        for (int i = 0; i < script.Count; i++)
        {
            int count = script[i].ParameterCount;
            OpenResult? rows = await ExecuteOneAsync(runner, script[i], parameters[..count], keys, io).ConfigureAwait(false);
            parameters = parameters[count..];

            bool isLast = i == script.Count - 1;
            if (rows is not null && (finishesLast || !isLast))
                await rows.FinishAsync(io).ConfigureAwait(false);
        }
    }

    private static async ValueTask<OpenResult?> ExecuteOneAsync(StatementRunner runner, SqlStatement statement, ReadOnlyMemory<SqlValue> parameters, KeyRequest? keys, IoMode io)
    {
        if (keys is not null && KeyRequest.WriteOf(statement) is not null)
        {
            runner.Results.Add(await runner.ChangeAsync(statement, parameters, keys, io).ConfigureAwait(false));
            return null;
        }

        ResultOptions options = statement.Effect == SqlEffect.Reads ? runner.Options : runner.Options.WithoutBaseRow();
        OpenResult rows = await runner.OpenAsync(statement, parameters, options, io).ConfigureAwait(false);
        if (rows.Columns.Count > 0)
            return runner.Results.Add(rows);
        await rows.CloseAsync(io).ConfigureAwait(false);
        runner.Results.Add(rows.Cursor.RowsChanged);
        return null;
    }
}
