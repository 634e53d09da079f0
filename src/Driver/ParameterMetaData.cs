using System.Data;

namespace LobDriver;

/// <summary>The parameters of a statement. It is immutable.</summary>
public sealed class ParameterMetaData
{
    private readonly (SqlType Type, ParameterDirection Mode)[] _parameters;

    internal ParameterMetaData(IEnumerable<(SqlType Type, ParameterDirection Mode)> parameters) => _parameters = [.. parameters];

    /// <summary>The number of parameters.</summary>
    public int ParameterCount => _parameters.Length;

    /// <summary>Gives the type that the database expects of a 1-based parameter; <see cref="SqlType.Unknown"/> if it cannot tell.</summary>
    public SqlType GetParameterType(int index) => At(index).Type;

    /// <summary>Gives the way in which a 1-based parameter's value travels. Only a call has any but inputs.</summary>
    public ParameterDirection GetParameterMode(int index) => At(index).Mode;

    private (SqlType Type, ParameterDirection Mode) At(int index)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(index, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(index, _parameters.Length);
        return _parameters[index - 1];
    }
}
