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
    public Type? TypeOf(CallArgument argument) => !argument.IsPlaceholder ? null
        : values.Bound.Span[argument.First].ToObject() is var value && value is LobInput input ? (input.IsText ? typeof(string) : typeof(byte[]))
        : value?.GetType();
}
