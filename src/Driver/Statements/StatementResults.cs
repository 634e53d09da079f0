using LobDriver.Providers;
using LobDriver.Rows;
using LobDriver.Session;

namespace LobDriver.Statements;

/// <summary>What one execution has produced: result sets and counts in order, generated keys, and warnings.</summary>
internal sealed class StatementResults
{
    private const int MaxWarnings = 1000;

    private readonly List<(ResultSet? Rows, long Count)> _results = [];
    private List<LobWarning>? _warnings;
    private StoredRows? _keyRows;
    private ResultSet? _keys;
    private int _current;

    public StatementBase? Owner { get; set; }

    public ResultSet? ResultSet => _current < _results.Count ? _results[_current].Rows : null;

    public long UpdateCount => _current < _results.Count ? _results[_current].Count : -1;

    /// <summary>Every result: a result set, or else a count.</summary>
    public IReadOnlyList<(ResultSet? Rows, long Count)> All => _results;

    public IReadOnlyList<LobWarning> Warnings => [.. _warnings ?? []];

    /// <summary>Rows that belong to the execution without being one of its results, such as a call's outputs.</summary>
    public ResultSet? Outputs { get; set; }

    public ResultSet Add(ResultSet rows)
    {
        _results.Add((rows, -1));
        return rows;
    }

    public long Add(long count)
    {
        _results.Add((null, count));
        return count;
    }

    public void Warn(LobWarning warning)
    {
        if ((_warnings ??= []).Count < MaxWarnings)
            _warnings.Add(warning);
    }

    public void ClearWarnings() => _warnings = null;

    public StoredRows KeyRows(ConnectionSession session) => _keyRows ??= new StoredRows(session.Spills);

    public ResultSet GeneratedKeys(ConnectionSession session) => _keys ??= ResultSet.Over(session, KeyRows(session), "it is a generated key", this);

    public async ValueTask<bool> MoveNextAsync(bool keepCurrent, IoMode io)
    {
        if (!keepCurrent && ResultSet is { } rows)
            await rows.Result.CloseAsync(io).ConfigureAwait(false);
        _current = Math.Min(_current + 1, _results.Count);
        return ResultSet is not null;
    }

    public ValueTask ResetAsync(IoMode io)
    {
        ClearWarnings();
        return CloseAsync(io);
    }

    public async ValueTask CloseAsync(IoMode io)
    {
        if (Outputs is not null)
            Add(Outputs);
        (_current, Outputs) = (0, null);
        while (_results is [.., var last])
        {
            _results.RemoveAt(_results.Count - 1);
            if (last.Rows is { Result.Values.IsClosed: false } rows)
                await rows.Result.CloseAsync(io).ConfigureAwait(false);
        }

        if (_keyRows is not null)
            await DropKeysAsync(io).ConfigureAwait(false);
    }

    private async ValueTask DropKeysAsync(IoMode io)
    {
        (ResultSet? keys, StoredRows? rows) = (_keys, _keyRows);
        (_keys, _keyRows) = (null, null);
        if (keys is not null)
            await keys.Result.CloseAsync(io).ConfigureAwait(false);
        else if (rows is not null)
            await rows.CloseAsync(io).ConfigureAwait(false);
    }
}
