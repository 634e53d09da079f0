using System.Data;
using System.Data.Common;
using LobDriver.Cursors;
using LobDriver.Execution;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Ado;

/// <summary>Hands one execution of an ADO.NET command or batch to a <see cref="StatementRunner"/>, and gives its results as a data reader.</summary>
internal sealed class DriverCommand
{
    // What ADO.NET reports for a query.
    private const int NoCount = -1;

    private readonly ConnectionSession _session;
    private readonly StatementRunner _runner;
    private readonly bool _givesOneResult;
    private readonly List<SqlStatement> _statements = [];
    private readonly List<int> _partOfStatement = [];
    private readonly List<DbParameter> _parameters = [];

    public DriverCommand(ConnectionSession session, LobFetchMode mode, int? timeoutSeconds, CommandBehavior behavior)
    {
        _session = session;
        bool asksForOneResult = (behavior & (CommandBehavior.SingleResult | CommandBehavior.SingleRow)) != 0;
        _givesOneResult = asksForOneResult && !session.Provider.Traits.ReadersShareConnection;
        _runner = new StatementRunner(session, typeof(DbCommand), ResultOptions.Default with { FetchMode = mode }) { KeepsPointers = true };
        if (timeoutSeconds is { } seconds)
            _runner.Interrupter.Timeout = TimeoutOf(seconds);
    }

    /// <summary>The rows that each part changed, or -1 for a query.</summary>
    public int[] Counts { get; private set; } = [];

    public void Cancel() => _runner.Interrupter.Cancel();

    public async ValueTask<CommandResultsReader> RunAsync(CommandScript script, IoMode io)
    {
        TranslatePlaceholders(script);
        CommandResult[] results;
        try
        {
            // A provider may use the connection to tell how it would bind a value.
            SqlValue[] values = await _session.RunAsync(() => new ValueTask<SqlValue[]>(ValuesOfParameters()), io).ConfigureAwait(false);
            results = await _runner.RunAsync(values, mode => ExecuteAsync(values, mode), io).ConfigureAwait(false);
        }
        catch when (!_session.Gate.IsBusy)
        {
            await _runner.CloseAsync(io.Uncancellable).ConfigureAwait(false);
            throw;
        }

        Counts = CountByPart(script.Parts.Length);
        return new CommandResultsReader(_session, _givesOneResult ? [.. results.Take(1)] : results, TotalOf(Counts)) { Runner = _runner };
    }

    // To ADO.NET, zero means no limit.
    private static TimeSpan TimeoutOf(int seconds) =>
        seconds > 0 && seconds < Interrupter.MaxTimeout.TotalSeconds ? TimeSpan.FromSeconds(seconds) : Interrupter.MaxTimeout;

    private static int TotalOf(int[] counts) =>
        Array.TrueForAll(counts, count => count == NoCount) ? NoCount : int.CreateSaturating(counts.Sum(count => Math.Max(count, 0L)));

    private void TranslatePlaceholders(CommandScript script)
    {
        for (int part = 0; part < script.Parts.Length; part++)
        {
            var placeholders = new Placeholders(script.Parts[part].Parameters, script.Statements[part], _session.Syntax, IsLarge);
            foreach (SqlStatement written in script.Statements[part])
            {
                _statements.Add(_session.Scripts.Parse(placeholders.Translate(written, _parameters), escapes: false)[0]);
                _partOfStatement.Add(part);
            }
        }
    }

    private bool IsLarge(DbParameter parameter) => LargeParameters.IsLarge(parameter, _session);

    /// <summary>Gives a value for each placeholder. Those of one parameter share it.</summary>
    private SqlValue[] ValuesOfParameters()
    {
        Dictionary<DbParameter, SqlValue> values = _parameters.Distinct().ToDictionary(parameter => parameter, ValueOf);
        return [.. _parameters.Select(parameter => values[parameter])];
    }

    private SqlValue ValueOf(DbParameter parameter) =>
        IsLarge(parameter) ? LargeParameters.ValueOf(parameter, _session) : _session.ProviderSession.ValueOf(parameter);

    private async ValueTask<CommandResult[]> ExecuteAsync(SqlValue[] values, IoMode io)
    {
        await _runner.ExecuteTogetherAsync(_statements, values, io).ConfigureAwait(false);
        List<CommandResult> results = [];
        foreach (OpenResult rows in _runner.Results.All.Select(result => result.Rows).OfType<OpenResult>())
            results.Add(new CommandResult(rows, null) { LatestTypes = await FirstTypesAsync(rows, io).ConfigureAwait(false) });
        return [.. results];
    }

    private async ValueTask<Type?[]?> FirstTypesAsync(OpenResult rows, IoMode io)
    {
        if (!_session.Provider.Traits.TypesFollowValues)
            return null;
        SqlValue[] first = await rows.Cursor.PeekFirstAsync(io).ConfigureAwait(false) ?? new SqlValue[rows.Columns.Count];
        return Array.ConvertAll(first, value => value.ToObject()?.GetType());
    }

    private int[] CountByPart(int parts)
    {
        int[] counts = [.. Enumerable.Repeat(NoCount, parts)];
        foreach ((SqlStatement statement, int part, (OpenResult? rows, long count)) in _statements.Zip(_partOfStatement, _runner.Results.All))
        {
            if (statement.Effect != SqlEffect.Changes)
                continue;
            long changed = rows?.Cursor.RowsChanged ?? count;
            counts[part] = int.CreateSaturating(Math.Max(counts[part], 0) + changed);
        }

        return counts;
    }
}
