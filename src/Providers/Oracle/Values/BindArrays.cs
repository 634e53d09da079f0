using System.Data;
using System.Globalization;

namespace LobDriver.Oracle;

/// <summary>The values of several executions of one command, for array binding: one array of one type for each parameter.</summary>
internal sealed class BindArrays(int width)
{
    private readonly OracleDbType?[] _types = new OracleDbType?[width];
    private readonly List<Bind[]> _rows = [];

    public int Count => _rows.Count;

    /// <summary>Adds an execution, unless a value cannot share a type with the earlier ones.</summary>
    public bool TryAdd(Bind[] row)
    {
        if (row.Index().Any(entry => entry.Item.Value is not null && Shared(_types[entry.Index], entry.Item.Type) is null))
            return false;
        for (int i = 0; i < width; i++)
            _types[i] = row[i].Value is null ? _types[i] : Shared(_types[i], row[i].Type);
        _rows.Add(row);
        return true;
    }

    /// <summary>Adds the parameters to a command, under the name of each 0-based one. A single execution needs no arrays.</summary>
    public void AddTo(OracleCommand command, Func<int, string> nameOf)
    {
        command.ArrayBindCount = Count > 1 ? Count : 0;
        for (int i = 0; i < width; i++)
        {
            OracleDbType type = _types[i] ?? _rows[0][i].Type;
            object[] values = [.. _rows.Select(row => ElementOf(row[i].Value, type))];
            command.Parameters.Add(new OracleParameter(nameOf(i), type, Count > 1 ? values : values[0], ParameterDirection.Input));
        }
    }

    private static object ElementOf(object? value, OracleDbType type)
    {
        if (value is null)
            return DBNull.Value;
        return type == OracleDbType.Decimal ? Convert.ToDecimal(value, CultureInfo.InvariantCulture) : value;
    }

    private static OracleDbType? Shared(OracleDbType? known, OracleDbType next) => (known ?? next, next) switch
    {
        var (left, right) when left == right => next,
        (OracleDbType.Int64 or OracleDbType.Decimal, OracleDbType.Int64 or OracleDbType.Decimal) => OracleDbType.Decimal,
        (OracleDbType.Date or OracleDbType.TimeStamp, OracleDbType.Date or OracleDbType.TimeStamp) => OracleDbType.TimeStamp,
        _ => null,
    };
}
