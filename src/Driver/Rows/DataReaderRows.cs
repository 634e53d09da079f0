using System.Data.Common;
using LobDriver.Providers;

namespace LobDriver.Rows;

/// <summary>The current result of any provider's reader, which it leaves open.</summary>
internal sealed class DataReaderRows(DbDataReader reader) : RowReader
{
    private bool _hasStarted;

    public override IReadOnlyList<ResultColumn> Columns { get; } = ColumnsOf(reader);

    /// <summary>Whether the reader is already on the first row to give.</summary>
    public bool RepeatsRow { get; init; }

    public static IReadOnlyList<ResultColumn> ColumnsOf(DbDataReader reader) =>
        [.. Enumerable.Range(0, reader.FieldCount).Select(ordinal => new ResultColumn(reader.GetName(ordinal), reader.GetDataTypeName(ordinal)))];

    public override ValueTask<bool> ReadAsync(IoMode io)
    {
        bool stays = RepeatsRow && !_hasStarted;
        _hasStarted = true;
        if (stays)
            return new(true);
        return io.IsAsync ? new(reader.ReadAsync(io.CancellationToken)) : new(reader.Read());
    }

    public override SqlValue GetValue(int ordinal) => Read(reader, ordinal);

    public override ValueTask CloseAsync(IoMode io) => default;

    /// <summary>Gives a value in a form that outlives the reader's row.</summary>
    public static SqlValue Read(DbDataReader reader, int ordinal)
    {
        try
        {
            object value = reader.GetValue(ordinal);
            if (value is not Stream stream)
                return SqlValue.FromObject(value);
            using var bytes = new MemoryStream();
            using (stream)
                stream.CopyTo(bytes);
            return SqlValue.From(bytes.ToArray());
        }
        catch (Exception exception) when (exception is InvalidCastException or NotSupportedException or OverflowException or ArgumentException or InvalidOperationException)
        {
            return SqlValue.FromObject(new UnreadableValue(LobErrorCode.TypeMismatch, "the provider gave no value for it. See the inner exception.", exception));
        }
    }
}
