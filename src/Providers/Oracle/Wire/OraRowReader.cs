using System.Data;
using System.Globalization;

namespace LobDriver.Oracle;

/// <summary>Takes each row whole, so that the locators in it are freed at once.</summary>
internal sealed class OraRowReader : RowReader
{
    private readonly OracleDataReader _reader;
    private readonly OracleCommand? _command;
    private readonly Func<IoMode, ValueTask>? _end;
    private readonly OracleDbType[] _types;
    private readonly SqlValue[] _row;

    private OraRowReader(OracleDataReader reader, OracleCommand? command, Func<IoMode, ValueTask>? end)
    {
        (_reader, _command, _end) = (reader, command, end);
        using DataTable schema = reader.GetSchemaTable();
        DataRow[] columns = [.. schema.Rows.Cast<DataRow>()];
        _types = Array.ConvertAll(columns, column => (OracleDbType)Whole(column["ProviderType"])!);
        _row = new SqlValue[columns.Length];
        Columns = [.. columns.Select((column, i) => new ResultColumn(reader.GetName(i), OraTypes.NameOf(_types[i], Whole(column["NumericPrecision"]), Whole(column["NumericScale"]))))];

        static int? Whole(object value) => value is DBNull ? null : Convert.ToInt32(value, CultureInfo.InvariantCulture);
    }

    public override IReadOnlyList<ResultColumn> Columns { get; }

    /// <param name="reader">The rows, which the result owns.</param>
    /// <param name="command">What to cancel, to stop a fetch.</param>
    /// <param name="end">Called when the rows close.</param>
    /// <param name="io">The I/O mode.</param>
    public static async ValueTask<OraRowReader> OverAsync(OracleDataReader reader, OracleCommand? command, Func<IoMode, ValueTask>? end, IoMode io)
    {
        try
        {
            return new OraRowReader(reader, command, end);
        }
        catch
        {
            await io.DisposeAsync(reader).ConfigureAwait(false);
            throw;
        }
    }

    public void SetRowsChanged(long count) => RowsChanged = count;

    public override async ValueTask<bool> ReadAsync(IoMode io)
    {
        if (!await OraWire.StoppableAsync<bool>(_command, () => io.IsAsync ? new(_reader.ReadAsync(io.CancellationToken)) : new(_reader.Read()), io).ConfigureAwait(false))
            return false;
        for (int i = 0; i < _row.Length; i++)
            _row[i] = OraValues.Read(_reader, i, _types[i]);
        return true;
    }

    /// <summary>Gives the remaining rows, and closes.</summary>
    public async ValueTask<List<SqlValue[]>> ReadAllAsync(IoMode io)
    {
        try
        {
            List<SqlValue[]> rows = [];
            while (await ReadAsync(io).ConfigureAwait(false))
                rows.Add([.. _row]);
            return rows;
        }
        finally
        {
            await CloseAsync(io.Uncancellable).ConfigureAwait(false);
        }
    }

    public override SqlValue GetValue(int ordinal) => OraValues.Copy(_row[ordinal]);

    public override async ValueTask CloseAsync(IoMode io)
    {
        try
        {
            await io.DisposeAsync(_reader).ConfigureAwait(false);
        }
        finally
        {
            if (_end is not null)
                await _end(io).ConfigureAwait(false);
        }
    }
}
