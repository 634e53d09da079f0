using Xunit.v3;

namespace LobDriver.Conformance;

/// <summary>The base of every test class: starts the test's <see cref="Scenario"/> on an empty database, and ends it.</summary>
public abstract class ConformanceTests<TFixture> : IClassFixture<TFixture>, IAsyncLifetime
    where TFixture : ProviderFixture, new()
{
    private Scenario? scenario;

    public async ValueTask InitializeAsync()
    {
        var fixture = await TestContext.Current.GetFixture<TFixture>()
            ?? throw new InvalidOperationException($"xunit supplied no {typeof(TFixture).Name}.");
        if (fixture.UnavailableReason is { } reason)
            Assert.Skip(reason);

        scenario = (Scenario)((IXunitTest)TestContext.Current.Test!).TestMethodArguments[0]!;
        await scenario.Start(fixture);
    }

    public async ValueTask DisposeAsync()
    {
        if (scenario is not null)
            await scenario.End();
        GC.SuppressFinalize(this);
    }
}
