using LobDriver.Cursors;
using LobDriver.Providers;
using LobDriver.Rows;
using LobDriver.Session;

namespace LobDriver.Execution;

/// <summary>What one execution has produced: result sets and counts in order, generated keys, and warnings.</summary>
internal sealed class StatementResults
{
    private const long NoCount = -1;

    private readonly List<(OpenResult? Rows, long Count)> _results = [];
    private StoredRows? _keyRows;
    private OpenResult? _keys;
    private int _current;

    /// <summary>The current result, if it is a result set.</summary>
    public OpenResult? Rows => _current < _results.Count ? _results[_current].Rows : null;

    public long UpdateCount => _current < _results.Count ? _results[_current].Count : NoCount;

    /// <summary>Every result: a result set, or else a count.</summary>
    public IReadOnlyList<(OpenResult? Rows, long Count)> All => _results;

    public WarningList Warnings { get; } = new();

    /// <summary>Rows that belong to the execution without being one of its results, such as a call's outputs.</summary>
    public OpenResult? Outputs { get; set; }

    public OpenResult Add(OpenResult rows)
    {
        _results.Add((rows, NoCount));
        return rows;
    }

    public long Add(long count)
    {
        _results.Add((null, count));
        return count;
    }

    public StoredRows KeyRows(ConnectionSession session) => _keyRows ??= new StoredRows(session.Spills);

    public OpenResult GeneratedKeys(ConnectionSession session) => _keys ??= OpenResult.Over(session, KeyRows(session), "it is a generated key");

    public async ValueTask<bool> MoveNextAsync(bool keepCurrent, IoMode io)
    {
        if (!keepCurrent && Rows is { } rows)
            await rows.CloseAsync(io).ConfigureAwait(false);
        _current = Math.Min(_current + 1, _results.Count);
        return Rows is not null;
    }

    public ValueTask ResetAsync(IoMode io)
    {
        Warnings.Clear();
        return CloseAsync(io);
    }

    public async ValueTask CloseAsync(IoMode io)
    {
        if (Outputs is not null)
            Add(Outputs);
        Outputs = null;
        _current = 0;
        while (_results is [.., var last])
        {
            _results.RemoveAt(_results.Count - 1);
            if (last.Rows is { Values.IsClosed: false } rows)
                await rows.CloseAsync(io).ConfigureAwait(false);
        }

        if (_keyRows is not null)
            await DropKeysAsync(io).ConfigureAwait(false);
    }

    private async ValueTask DropKeysAsync(IoMode io)
    {
        OpenResult? keys = _keys;
        StoredRows? rows = _keyRows;
        _keys = null;
        _keyRows = null;
        if (keys is not null)
            await keys.CloseAsync(io).ConfigureAwait(false);
        else if (rows is not null)
            await rows.CloseAsync(io).ConfigureAwait(false);
    }
}
