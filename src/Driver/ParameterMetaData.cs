namespace LobDriver;

/// <summary>The parameters of a statement. It is immutable.</summary>
public sealed class ParameterMetaData
{
    private readonly SqlType[] _types;

    internal ParameterMetaData(SqlType[] types) => _types = types;

    /// <summary>The number of parameters.</summary>
    public int ParameterCount => _types.Length;

    /// <summary>Gives the type that the database expects of a 1-based parameter; <see cref="SqlType.Unknown"/> if it cannot tell.</summary>
    public SqlType GetParameterType(int index)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(index, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(index, _types.Length);
        return _types[index - 1];
    }
}
