using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Rows;

/// <summary>Rows gathered from several statements, such as generated keys, to be read as one result.</summary>
internal sealed class StoredRows(SpillPool spills) : RowReader
{
    private readonly RowStore _store = new(spills);
    private IReadOnlyList<ResultColumn> _columns = [];
    private SqlValue[] _row = [];
    private IReadOnlyList<long> _insertedKeys = [];
    private long _next;

    public override IReadOnlyList<ResultColumn> Columns => _columns;

    public override IReadOnlyList<long> InsertedKeys => _insertedKeys;

    /// <summary>Gives all that a change returns, in place of its reader.</summary>
    public static async ValueTask<StoredRows> OfChangeAsync(RowReader reader, SpillPool spills, IoMode io)
    {
        var rows = new StoredRows(spills) { _insertedKeys = reader.InsertedKeys };
        rows.RowsChanged = await rows.TakeAsync(reader, io).ConfigureAwait(false);
        return rows;
    }

    /// <summary>Adds the rest of a reader's rows. Those of another width than the first cannot join the result.</summary>
    public async ValueTask AddAsync(RowReader reader, IoMode io)
    {
        if (_columns.Count == 0)
            (_columns, _row) = (reader.Columns, new SqlValue[reader.Columns.Count]);
        while (await reader.ReadAsync(io).ConfigureAwait(false))
        {
            if (reader.Columns.Count != _row.Length)
                throw new InvalidOperationException("The statements return different numbers of key columns. Run them separately, or name the columns.");
            for (int i = 0; i < _row.Length; i++)
                _row[i] = reader.GetValue(i);
            _store.Add(_row);
        }
    }

    /// <summary>Adds all the rows that a change returns and closes its reader, uninterrupted since the change is made. Gives how many rows it changed.</summary>
    public async ValueTask<long> TakeAsync(RowReader reader, IoMode io)
    {
        try
        {
            await AddAsync(reader, io.Uncancellable).ConfigureAwait(false);
        }
        finally
        {
            await reader.CloseAsync(io.Uncancellable).ConfigureAwait(false);
        }

        return reader.RowsChanged;
    }

    public override ValueTask<bool> ReadAsync(IoMode io)
    {
        if (_next == _store.Count)
            return new(false);
        _store.Read(_next, _row);
        _next++;
        return new(true);
    }

    public override SqlValue GetValue(int ordinal) => _row[ordinal].Reference is byte[] bytes ? SqlValue.From([.. bytes]) : _row[ordinal];

    public override ValueTask CloseAsync(IoMode io)
    {
        _store.Dispose();
        return default;
    }
}
