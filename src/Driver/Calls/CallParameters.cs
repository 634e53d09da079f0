using LobDriver.Parameters;
using LobDriver.Providers;

namespace LobDriver.Calls;

/// <summary>What the caller has done with each 0-based parameter of a call: bound it, registered it as an output, or both.</summary>
internal sealed class CallParameters(ParameterSet values)
{
    public ParameterSet Values => values;

    public HashSet<int> Registered { get; } = [];

    public bool IsRegistered(CallArgument argument) => argument.Parameters.Any(Registered.Contains);

    public bool HasValue(CallArgument argument) => !argument.IsPlaceholder || values.IsBound(argument.First);

    /// <summary>The type of the value that is bound for a whole argument, if there is one.</summary>
    public Type? TypeOf(CallArgument argument)
    {
        object? value = argument.IsPlaceholder ? values.Bound.Span[argument.First].ToObject() : null;
        return value switch
        {
            LobInput { IsText: true } => typeof(string),
            LobInput => typeof(byte[]),
            _ => value?.GetType(),
        };
    }
}
