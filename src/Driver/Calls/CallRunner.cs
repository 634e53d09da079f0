using LobDriver.Providers;
using LobDriver.Statements;

namespace LobDriver.Calls;

/// <summary>Runs a routine, and keeps the row that holds its outputs.</summary>
internal sealed class CallRunner(StatementRunner runner, RoutineCall call, ParameterSet parameters)
{
    private readonly HashSet<int> _registered = [];
    private (bool IsKnown, RoutineInfo? Info) _routine;
    private int[] _outputs = [];

    public void Register(int index) => _registered.Add(parameters.Check(index));

    /// <summary>Gives the row of outputs, and the column in it of a 1-based parameter.</summary>
    public (ResultSet Row, int Column) Output(int index)
    {
        runner.ThrowIfUnusable();
        int column = Array.IndexOf(_outputs, parameters.Check(index)) + 1;
        return runner.Results.Outputs is not { } row ? throw new InvalidOperationException("The call has no outputs yet. Register its OUT parameters, and execute it.")
            : column == 0 ? throw new InvalidOperationException(FormattableString.Invariant($"Parameter {index} is not an OUT parameter."))
            : (row, column);
    }

    /// <summary>Gives the statement for one entry of a batch, which can take nothing back.</summary>
    public ValueTask<(SqlStatement Statement, SqlValue[] Values)> BindForBatchAsync(IoMode io) =>
        _registered.Count == 0 ? BindAsync(io) : throw new InvalidOperationException("A call with OUT parameters cannot be part of a batch.");

    /// <summary>Gives true if the routine's rows are a result set, which they are when no output is asked for.</summary>
    public ValueTask<bool> ExecuteAsync(IoMode io) => runner.RunAsync(
        parameters.Bound,
        async mode =>
        {
            (SqlStatement statement, SqlValue[] values) = await BindAsync(mode).ConfigureAwait(false);
            bool givesRows = statement.Effect == SqlEffect.Reads && _registered.Count == 0 && !call.HasReturnValue;
            ResultSet rows;
            try
            {
                rows = await runner.OpenAsync(statement, values, runner.Options.WithoutBaseRow(), mode).ConfigureAwait(false);
            }
            catch
            {
                _routine = default;
                throw;
            }

            if (givesRows)
                return runner.Results.Add(rows) is not null;

            // The function's work must be complete, and committed in auto-commit, before its outputs are read.
            runner.Results.Outputs = rows;
            runner.Results.Add(0);
            await rows.Result.Cursor.DrainAsync(mode).ConfigureAwait(false);
            rows.Result.Cursor.ThrowIfFailed();
            if (!await rows.Result.Cursor.NextAsync(mode).ConfigureAwait(false))
                rows.Result.Cursor.Detach(new Rows.FetchedRow(new SqlValue[rows.Result.Columns.Fetched.Count], null));
            return false;
        },
        io);

    private async ValueTask<(SqlStatement Statement, SqlValue[] Values)> BindAsync(IoMode io)
    {
        if (!_routine.IsKnown)
        {
            await runner.BeforeCommandAsync(SqlEffect.Reads, io).ConfigureAwait(false);
            _routine = (true, await runner.Session.Provider.DescribeRoutineAsync(call.Name, call.ArgumentCount, io).ConfigureAwait(false));
        }

        BoundCall bound = call.Bind(_routine.Info, _registered.Contains, parameters.IsBound);
        _outputs = bound.Outputs;

        // Text is left for the routine's own signature to type.
        SqlValue[] values = Array.ConvertAll(bound.Inputs, i => parameters.ValueAt(i) is { Reference: string text } ? ParameterValues.Untyped(text) : parameters.ValueAt(i));
        return (runner.Session.Plans.Parse(bound.Sql)[0], values);
    }
}
