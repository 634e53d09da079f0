using LobDriver.Providers;

namespace LobDriver.Statements;

/// <summary>The values bound to a statement's 1-based parameters.</summary>
internal sealed class ParameterSet(int count)
{
    private readonly SqlValue[] _values = new SqlValue[count];
    private readonly bool[] _bound = new bool[count];

    public int Count => count;

    public ReadOnlyMemory<SqlValue> Values => Array.IndexOf(_bound, false) is >= 0 and var missing
        ? throw new InvalidOperationException(FormattableString.Invariant($"Parameter {missing + 1} is not bound. Set it, with SetNull for NULL."))
        : _values;

    public void Set(int index, SqlValue value)
    {
        if (index < 1 || index > count)
            throw new ArgumentOutOfRangeException(nameof(index), index, FormattableString.Invariant($"Parameters are numbered from 1, and the statement has {count}."));
        _values[index - 1] = value;
        _bound[index - 1] = true;
    }

    public void Clear()
    {
        Array.Clear(_values);
        Array.Clear(_bound);
    }
}
