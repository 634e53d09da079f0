using LobDriver.Providers;

namespace LobDriver.PostgreSql;

/// <summary>Asks for the types of one statement's parameters. Fitting a value and binding it both need them, and within an execution share an answer.</summary>
internal sealed class TypeProbe(SessionState session, SqlStatement sql)
{
    private (string[] Declared, uint[] Types)? _latest;

    /// <summary>Call it before each execution, since a column may have changed its type.</summary>
    public void Forget() => _latest = null;

    /// <summary>Gives the type that each parameter's place calls for; 0 if the server cannot tell.</summary>
    public async ValueTask<uint[]> FindAsync(ReadOnlyMemory<SqlValue> values, IoMode io)
    {
        // The answer depends on the types that the other values declare.
        string[] declared = Array.ConvertAll(values.ToArray(), PgParameters.TypeName);
        if (_latest is { } latest && latest.Declared.SequenceEqual(declared))
            return latest.Types;

        (uint Oid, string)[] found = await ParameterTargets.FindAsync(session, sql, values, io).ConfigureAwait(false);
        uint[] types = Array.ConvertAll(found, type => type.Oid);
        _latest = (declared, types);
        return types;
    }
}
