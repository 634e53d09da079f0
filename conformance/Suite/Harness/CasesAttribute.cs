using System.Collections;

namespace LobDriver.Conformance;

/// <summary>Runs a behaviour once for each key of the static dictionary <c>All</c> of a type.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
internal sealed class CasesAttribute(Type source) : Attribute
{
    public Type Source => source;

    internal IEnumerable<object> Names => ((IDictionary)source.GetProperty("All")!.GetValue(null)!).Keys.Cast<object>();
}
