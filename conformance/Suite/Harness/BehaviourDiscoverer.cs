using Xunit.Sdk;
using Xunit.v3;

namespace LobDriver.Conformance;

/// <summary>Leaves out a behaviour that applies to none of a provider's storages, which xunit would report as a theory without data.</summary>
internal sealed class BehaviourDiscoverer : TheoryDiscoverer
{
    public override ValueTask<IReadOnlyCollection<IXunitTestCase>> Discover(
        ITestFrameworkDiscoveryOptions discoveryOptions, IXunitTestMethod testMethod, IFactAttribute factAttribute) =>
        Combinations.Of(testMethod.Method, (BehaviourAttribute)factAttribute).Count == 0
            ? new([])
            : base.Discover(discoveryOptions, testMethod, factAttribute);
}
