using LobDriver.Providers;

namespace LobDriver.Execution;

/// <summary>A write that is run for the keys of its rows.</summary>
/// <param name="Statement">What is sent.</param>
/// <param name="InsertedColumn">Where there is no RETURNING, the column that <see cref="RowReader.InsertedKeys"/> stands for.</param>
internal sealed record KeyQuery(SqlStatement Statement, ResultColumn? InsertedColumn = null)
{
    /// <summary>Gives the keys as rows. Closing the result closes the statement's reader.</summary>
    public RowReader KeysIn(RowReader reader) => InsertedColumn is null ? reader : new InsertedKeyRows(reader, InsertedColumn);

    private sealed class InsertedKeyRows(RowReader insert, ResultColumn column) : RowReader
    {
        private readonly IReadOnlyList<long> _keys = insert.InsertedKeys;
        private int _row = -1;

        public override IReadOnlyList<ResultColumn> Columns { get; } = [column];

        public override ValueTask<bool> ReadAsync(IoMode io)
        {
            _row++;
            return new(_row < _keys.Count);
        }

        public override SqlValue GetValue(int ordinal) => SqlValue.From(_keys[_row]);

        public override async ValueTask CloseAsync(IoMode io)
        {
            await insert.CloseAsync(io).ConfigureAwait(false);
            RowsChanged = insert.RowsChanged;
        }
    }
}
