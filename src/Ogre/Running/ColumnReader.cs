using System.Data;

namespace LobDriver.Ogre;

/// <summary>Reads one column of a result as the values that a store holds.</summary>
internal sealed class ColumnReader
{
    /// <summary>Text that is longer becomes a LOB, whatever its column's type.</summary>
    private const int MaxText = 1 << 20;

    private readonly ResultSet _rows;
    private readonly int _index;
    private readonly ValueKind _kind;
    private readonly Type? _declared;

    public ColumnReader(ResultSet rows, int index, SqlType type)
    {
        (_rows, _index, _kind) = (rows, index, SourceColumn.KindOf(type));
        _declared = _kind switch
        {
            ValueKind.Blob => typeof(Blob),
            ValueKind.Clob => typeof(Clob),
            ValueKind.Boolean => typeof(bool),
            _ when type.DbType == DbType.Decimal => typeof(decimal),
            _ => null,
        };
        if (IsLimited)
            rows.Column(index).MaxSize = MaxText;
    }

    private bool IsLimited => _kind is ValueKind.Text or ValueKind.Any or ValueKind.Other;

    // SQLite has no dates, decimals or booleans but by their declared type, and lets a column hold a value of any other.
    public async ValueTask<object?> ReadAsync(IoMode io)
    {
        if (_rows.IsNull(_index))
            return null;
        try
        {
            if (_declared is not null)
                return await GetAsync(_declared, io).ConfigureAwait(false);
        }
        catch (LobDriverException misfit) when (misfit.Code == LobErrorCode.TypeMismatch)
        {
            // It is taken as it is.
        }

        object value = (await GetAsync(typeof(object), io).ConfigureAwait(false))!;
        return value switch
        {
            byte[] => await GetAsync(typeof(Blob), io).ConfigureAwait(false),
            string when IsLimited && _rows.Column(_index).IsTruncated => await GetAsync(typeof(Clob), io).ConfigureAwait(false),
            string text => _kind == ValueKind.Date ? ValueText.ToDate(text) ?? text : text,
            long or double or decimal or bool or DateOnly or DateTime or DateTimeOffset => value,
            int or short or byte or uint => Convert.ToInt64(value, null),
            float => double.Parse(ValueText.Of(value), System.Globalization.CultureInfo.InvariantCulture),
            _ => ValueText.Of(value),
        };
    }

    private async ValueTask<object?> GetAsync(Type type, IoMode io) => io.IsAsync ? await _rows.GetObjectAsync(_index, type, io.CancellationToken).ConfigureAwait(false) : _rows.GetObject(_index, type);
}
