using System.Collections;
using System.Data.Common;
using System.Globalization;
using System.Numerics;
using LobDriver.Rows;

namespace LobDriver.Providers;

/// <summary>A base for the rows of an <see cref="AdoCommand"/>. It takes each row whole, since some providers give a column only once.</summary>
public abstract class AdoRowReader : RowReader
{
    private readonly DbCommand _command;
    private readonly DbDataReader _reader;
    private readonly bool _changesData;
    private readonly SqlValue[] _row;
    private long _count;

    /// <summary>Takes over a running command and its reader, and disposes both on closing.</summary>
    protected AdoRowReader(SqlStatement statement, DbCommand command, DbDataReader reader)
    {
        ArgumentNullException.ThrowIfNull(statement);
        ArgumentNullException.ThrowIfNull(reader);
        _command = command;
        _reader = reader;
        _changesData = statement.Effect == SqlEffect.Changes;
        _row = new SqlValue[reader.FieldCount];
        Columns = DataReaderRows.ColumnsOf(reader);
    }

    /// <inheritdoc/>
    public override IReadOnlyList<ResultColumn> Columns { get; }

    /// <inheritdoc/>
    public sealed override async ValueTask<bool> ReadAsync(IoMode io)
    {
        bool hasRow = io.IsAsync ? await _reader.ReadAsync(io.CancellationToken).ConfigureAwait(false) : _reader.Read();
        if (!hasRow)
            return false;
        for (int i = 0; i < _row.Length; i++)
            _row[i] = ReadValue(_reader, i);
        _count++;
        return true;
    }

    /// <inheritdoc/>
    public sealed override SqlValue GetValue(int ordinal) => _row[ordinal].Reference is Array shared ? SqlValue.FromObject(shared.Clone()) : _row[ordinal];

    /// <inheritdoc/>
    public override async ValueTask CloseAsync(IoMode io)
    {
        using (_command)
        {
            await io.DisposeAsync(_reader).ConfigureAwait(false);
            if (_changesData)
                RowsChanged = _reader.RecordsAffected >= 0 ? _reader.RecordsAffected : _count;
        }
    }

    /// <summary>Gives a value of the reader's row, in a form that outlives it. It is called once for each column, in order.</summary>
    protected virtual SqlValue ReadValue(DbDataReader reader, int ordinal)
    {
        ArgumentNullException.ThrowIfNull(reader);
        SqlValue value = DataReaderRows.Read(reader, ordinal);
        return value.Reference switch
        {
            uint number => SqlValue.From<long>(number),
            BigInteger number when number >= long.MinValue && number <= long.MaxValue => SqlValue.From((long)number),
            BigInteger number => SqlValue.From(number.ToString(CultureInfo.InvariantCulture)),
            IList list and not Array => SqlValue.FromObject(list.Cast<object?>().ToArray()),
            _ => value,
        };
    }
}
