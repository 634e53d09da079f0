using LobDriver.Providers;

namespace LobDriver.Parameters;

/// <summary>The values bound to a statement's 1-based parameters.</summary>
internal sealed class ParameterSet(int count)
{
    private readonly SqlValue[] _values = new SqlValue[count];
    private readonly bool[] _bound = new bool[count];

    public int Count => count;

    /// <summary>All values, which must all be bound.</summary>
    public ReadOnlyMemory<SqlValue> Values => _bound.AsSpan().IndexOf(false) is >= 0 and var missing ? throw Unbound(missing) : _values;

    /// <summary>All values, with NULL for those not bound.</summary>
    public ReadOnlyMemory<SqlValue> Bound => _values;

    public bool IsBound(int ordinal) => _bound[ordinal];

    public SqlValue ValueAt(int ordinal) => _bound[ordinal] ? _values[ordinal] : throw Unbound(ordinal);

    /// <summary>Turns a 1-based index into an ordinal.</summary>
    public int Check(int index) => index >= 1 && index <= count
        ? index - 1
        : throw new ArgumentOutOfRangeException(nameof(index), index, FormattableString.Invariant($"Parameters are numbered from 1, and the statement has {count}."));

    public void Set(int index, SqlValue value)
    {
        _values[Check(index)] = value;
        _bound[index - 1] = true;
    }

    public void Clear()
    {
        Array.Clear(_values);
        Array.Clear(_bound);
    }

    private static InvalidOperationException Unbound(int ordinal) => new(FormattableString.Invariant($"Parameter {ordinal + 1} is not bound. Set it, with SetNull for NULL."));
}
