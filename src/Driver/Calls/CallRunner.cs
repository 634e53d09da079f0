using System.Data;
using LobDriver.Cursors;
using LobDriver.Execution;
using LobDriver.Parameters;
using LobDriver.Providers;
using LobDriver.Rows;

namespace LobDriver.Calls;

/// <summary>Runs a routine, and keeps the row that holds its outputs.</summary>
internal sealed class CallRunner(StatementRunner runner, RoutineCall call, ParameterSet parameters)
{
    private readonly CallParameters _given = new(parameters);
    private IReadOnlyList<RoutineInfo>? _routines;
    private int[] _columns = [];

    public void Register(int index) => _given.Registered.Add(parameters.Check(index));

    /// <summary>Gives the row of outputs, and the column in it of a 1-based parameter.</summary>
    public (OpenResult Row, int Column) Output(int index)
    {
        runner.ThrowIfUnusable();
        int ordinal = parameters.Check(index);
        if (runner.Results.Outputs is not { } row)
            throw new InvalidOperationException("The call has no outputs yet. Register its OUT parameters, and execute it.");
        if (_columns[ordinal] == 0)
            throw new InvalidOperationException(FormattableString.Invariant($"Parameter {index} is not an OUT parameter."));
        return (row, _columns[ordinal]);
    }

    /// <summary>Gives the statement for one entry of a batch, which can take nothing back.</summary>
    public async ValueTask<(SqlStatement Statement, SqlValue[] Values)> BindForBatchAsync(IoMode io)
    {
        if (_given.Registered.Count > 0)
            throw new InvalidOperationException("A call with OUT parameters cannot be part of a batch.");
        BoundCall bound = await BindAloneAsync(io).ConfigureAwait(false);

        // An input goes bare, so that the batch can copy it.
        return (StatementOf(bound), Array.ConvertAll(bound.ValuesFrom(parameters), value => value.Reference is RoutineArgument { Direction: ParameterDirection.Input } input ? input.Value : value));
    }

    public async ValueTask<IEnumerable<(string TypeName, ParameterDirection Mode)>> DescribeParametersAsync(IoMode io) => (await BindAloneAsync(io).ConfigureAwait(false)).Describe();

    public async ValueTask<IReadOnlyList<ResultColumn>> DescribeColumnsAsync(IoMode io) =>
        await BindAloneAsync(io).ConfigureAwait(false) is var bound && GivesRows(bound) ? (await runner.DescribeAsync(StatementOf(bound), io).ConfigureAwait(false)).Columns : [];

    /// <summary>Gives true if the routine's rows are a result set. Unless they are streamed, its work is then complete, and committed in auto-commit.</summary>
    public ValueTask<bool> ExecuteAsync(CallRows wanted, IoMode io) => runner.RunAsync(
        parameters.Bound,
        async mode =>
        {
            try
            {
                return await RunAsync(await BindAsync(mode).ConfigureAwait(false), wanted, mode).ConfigureAwait(false);
            }
            catch
            {
                _routines = null;
                throw;
            }
        },
        io);

    private bool GivesRows(BoundCall bound) => !bound.IsProcedure && _given.Registered.Count == 0 && !call.HasReturnValue;

    private SqlStatement StatementOf(BoundCall bound) => runner.Session.Scripts.Parse(bound.Sql)[0];

    private async ValueTask<bool> RunAsync(BoundCall bound, CallRows wanted, IoMode io)
    {
        (SqlStatement statement, SqlValue[] values) = (StatementOf(bound), bound.ValuesFrom(parameters));
        if (GivesRows(bound) && wanted == CallRows.Dropped)
        {
            runner.Results.Add(await runner.ChangeAsync(statement, values, null, io).ConfigureAwait(false));
            return false;
        }

        OpenResult rows = await runner.OpenAsync(statement, values, runner.Options.WithoutBaseRow(), io).ConfigureAwait(false);
        if (GivesRows(bound))
        {
            runner.Results.Add(rows);
            if (wanted == CallRows.Stored)
                await rows.FinishAsync(io).ConfigureAwait(false);
            return true;
        }

        (runner.Results.Outputs, _columns) = (rows, bound.Columns);
        runner.Results.Add(0);
        await rows.FinishAsync(io).ConfigureAwait(false);
        if (!await rows.Cursor.NextAsync(io).ConfigureAwait(false))
            rows.Cursor.Detach(new FetchedRow(new SqlValue[rows.Columns.Fetched.Count], null));
        return false;
    }

    private ValueTask<BoundCall> BindAloneAsync(IoMode io)
    {
        runner.ThrowIfUnusable();
        return runner.Session.RunAsync(() => BindAsync(io), io);
    }

    // The catalog's answer is kept for as long as it has a routine for the call.
    private async ValueTask<BoundCall> BindAsync(IoMode io)
    {
        Overload[] overloads = FindOverloads();
        if (overloads.Length == 0)
        {
            await runner.BeforeCommandAsync(SqlEffect.Reads, io).ConfigureAwait(false);
            _routines = await runner.Session.ProviderSession.DescribeRoutinesAsync(call.Name, io).ConfigureAwait(false);
            overloads = FindOverloads();
        }

        return new BoundCall(call, _routines, overloads, _given, runner.Session.Provider);
    }

    private Overload[] FindOverloads() => Overload.Find(_routines ?? [], call, _given, runner.Session.Provider);
}
