using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>The rows of a statement that has ended.</summary>
internal sealed class BufferedRows(IReadOnlyList<ResultColumn> columns, List<SqlValue[]> rows, long rowsChanged) : RowReader
{
    private int _current = -1;

    public override IReadOnlyList<ResultColumn> Columns => columns;

    public override ValueTask<bool> ReadAsync(IoMode io)
    {
        _current++;
        return new(_current < rows.Count);
    }

    public override SqlValue GetValue(int ordinal) => rows[_current][ordinal];

    public override ValueTask CloseAsync(IoMode io)
    {
        RowsChanged = rowsChanged;
        return default;
    }
}
