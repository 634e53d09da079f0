using System.Reflection;
using System.Runtime.CompilerServices;
using Xunit.Sdk;
using Xunit.v3;

namespace LobDriver.Conformance;

/// <summary>
/// Marks a test as one documented behaviour. The method's first parameter is a <see cref="Scenario"/>; it runs once for each
/// storage and I/O mode that applies, and for each value of any further enum or <see cref="CasesAttribute"/> parameter.
/// </summary>
/// <param name="id">Names the behaviour in reports. It never changes.</param>
/// <param name="standard">Where the behaviour comes from.</param>
/// <param name="sentence">The rule, in one sentence.</param>
/// <param name="sourceFilePath">Filled in by the compiler.</param>
/// <param name="sourceLineNumber">Filled in by the compiler.</param>
[AttributeUsage(AttributeTargets.Method)]
[XunitTestCaseDiscoverer(typeof(BehaviourDiscoverer))]
internal sealed class BehaviourAttribute(
    string id,
    Standard standard,
    string sentence,
    [CallerFilePath] string? sourceFilePath = null,
    [CallerLineNumber] int sourceLineNumber = -1)
    : TheoryAttribute(sourceFilePath, sourceLineNumber), ITraitAttribute, IDataAttribute
{
    public string Id => id;

    public Standard Standard => standard;

    public string Sentence => sentence;

    /// <summary>The storages that the behaviour runs on.</summary>
    public Target On { get; set; } = Target.Columns;

    /// <summary>Leaves out the storages on which the situation cannot arise.</summary>
    public Premise Given { get; set; }

    /// <summary>For behaviours of cancellation tokens, which synchronous calls do not take.</summary>
    public bool AsyncOnly { get; set; }

    bool? IDataAttribute.Explicit => null;

    string? IDataAttribute.Label => null;

    string? IDataAttribute.TestDisplayName => null;

    int? IDataAttribute.Timeout => null;

    string[]? IDataAttribute.Traits => null;

    public IReadOnlyCollection<KeyValuePair<string, string>> GetTraits() =>
        [new("Behaviour", Id), new("Standard", Standard.ToString()), new("Sentence", Sentence)];

    public ValueTask<IReadOnlyCollection<ITheoryDataRow>> GetData(MethodInfo testMethod, DisposalTracker disposalTracker) =>
        new(Combinations.Of(testMethod, this));

    public bool SupportsDiscoveryEnumeration() => true;
}
