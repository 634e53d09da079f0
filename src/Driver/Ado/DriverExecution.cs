using System.Data;
using System.Data.Common;
using LobDriver.Batches;
using LobDriver.Cursors;
using LobDriver.Providers;
using LobDriver.Session;
using LobDriver.Statements;

namespace LobDriver.Ado;

/// <summary>One execution of an ADO.NET command or batch as the driver's own statements.</summary>
internal sealed class DriverExecution
{
    private readonly ConnectionSession _session;
    private readonly StatementRunner _runner;
    private readonly bool _givesOneResult;
    private readonly List<(int Part, SqlStatement Statement)> _script = [];
    private readonly List<CommandResult> _results = [];

    public DriverExecution(ConnectionSession session, LobFetchMode mode, int? timeoutSeconds, CommandBehavior behavior)
    {
        _session = session;
        _givesOneResult = (behavior & (CommandBehavior.SingleResult | CommandBehavior.SingleRow)) != 0 && !session.Dialect.Traits.ReadersShareConnection;
        _runner = new StatementRunner(session, typeof(LobCommand), ResultOptions.Default with { FetchMode = mode });
        if (timeoutSeconds is { } seconds)
            _runner.Interrupter.Timeout = TimeSpan.FromSeconds(seconds is > 0 && seconds < Interrupter.MaxTimeout.TotalSeconds ? seconds : Interrupter.MaxTimeout.TotalSeconds);
    }

    /// <summary>The rows that each part changed, or -1 for a query.</summary>
    public int[] Counts { get; private set; } = [];

    public void Cancel() => _runner.Interrupter.Cancel();

    public async ValueTask<CommandResultsReader> RunAsync(CommandPart[] parts, ScriptShape shape, IoMode io)
    {
        List<DbParameter> used = Translate(parts);
        try
        {
            await _runner.RunAsync(default, mode => ExecuteAsync(used, shape, mode), io).ConfigureAwait(false);
        }
        catch when (!_session.Gate.IsBusy)
        {
            await _runner.CloseAsync(io.Uncancellable).ConfigureAwait(false);
            throw;
        }

        Counts = Array.ConvertAll(parts, _ => -1);
        foreach (((int part, SqlStatement statement), (ResultSet? rows, long count)) in _script.Zip(_runner.Results.All))
        {
            if (statement.Effect == SqlEffect.Changes)
                Counts[part] = int.CreateSaturating(Math.Max(Counts[part], 0) + (rows?.Result.Cursor.RowsChanged ?? count));
        }

        int total = Array.TrueForAll(Counts, count => count < 0) ? -1 : int.CreateSaturating(Counts.Sum(count => Math.Max(count, 0L)));
        return new CommandResultsReader(_session, [.. _givesOneResult ? _results.Take(1) : _results], total) { Runner = _runner };
    }

    private List<DbParameter> Translate(CommandPart[] parts)
    {
        List<DbParameter> used = [];
        foreach ((int i, CommandPart part) in parts.Index())
        {
            var placeholders = new Placeholders(part, _session.Syntax, parameter => LargeParameters.IsLarge(parameter, _session));
            foreach (SqlStatement statement in placeholders.Statements)
                _script.Add((i, _session.Plans.Parse(placeholders.Translate(statement, used), escapes: false)[0]));
        }

        return used;
    }

    private async ValueTask<bool> ExecuteAsync(List<DbParameter> used, ScriptShape shape, IoMode io)
    {
        await _session.DrainAsync(io).ConfigureAwait(false);
        Dictionary<DbParameter, SqlValue> values = used.Distinct().ToDictionary(
            parameter => parameter,
            parameter => LargeParameters.IsLarge(parameter, _session) ? LargeParameters.ValueOf(parameter, _session) : _session.Provider.ValueOf(parameter));
        SqlValue[] given = [.. used.Select(parameter => values[parameter])];
        ParameterValues.Check(given);
        using var staging = new InputStaging(_session.Spills);
        try
        {
            // A source can be read only once, so one with several places waits in a spill.
            foreach ((DbParameter parameter, int uses) in used.CountBy(parameter => parameter))
            {
                if (uses > 1 && values[parameter].Reference is LobInput input)
                    values[parameter] = SqlValue.FromObject(await staging.StageAsync(input, io).ConfigureAwait(false));
            }

            await RunScriptAsync([.. used.Select(parameter => values[parameter])], shape, io).ConfigureAwait(false);
            foreach (ResultSet rows in _runner.Results.All.Select(result => result.Rows).OfType<ResultSet>())
            {
                SqlValue[]? first = _session.Dialect.Traits.TypesFollowValues ? await rows.Result.Cursor.PeekFirstAsync(io).ConfigureAwait(false) ?? new SqlValue[rows.ColumnCount] : null;
                _results.Add(new CommandResult(rows, null) { LatestTypes = first?.Select(value => value.ToObject()?.GetType()).ToArray() });
            }

            return true;
        }
        catch (Exception exception)
        {
            ParameterValues.NoteFailure(given, _session.Translate(exception) ?? exception);
            throw;
        }
        finally
        {
            await ParameterValues.CloseInputsAsync(given, io).ConfigureAwait(false);
        }
    }

    // Several statements are all or nothing, unless they manage the transaction themselves.
    private async ValueTask RunScriptAsync(SqlValue[] values, ScriptShape shape, IoMode io)
    {
        SqlStatement[] statements = [.. _script.Select(entry => entry.Statement)];
        if (shape is not { Count: > 1, Effect: SqlEffect.Changes or SqlEffect.ChangesSchema })
        {
            await _runner.ExecuteEachAsync(statements, values, null, finishesLast: false, io).ConfigureAwait(false);
            return;
        }

        await _session.BeforeCommandAsync(shape.Effect, io).ConfigureAwait(false);
        await _session.Writes.InScopeAsync(() => _runner.ExecuteEachAsync(statements, values, null, finishesLast: true, io), io).ConfigureAwait(false);
    }
}
