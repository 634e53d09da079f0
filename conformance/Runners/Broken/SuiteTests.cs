using System.Reflection;
using Xunit.Sdk;

namespace LobDriver.Conformance.Runners;

/// <summary>The suite can fail.</summary>
public sealed class SuiteTests
{
    [Theory]
    [InlineData(Defect.OffByOne, typeof(SqliteBlobReadTests))]
    [InlineData(Defect.BytesAsCharacters, typeof(SqliteClobTextTests))]
    [InlineData(Defect.EmptyAsNull, typeof(SqliteBlobReadTests))]
    [InlineData(Defect.LostBufferedWrite, typeof(SqliteWriteStreamTests))]
    [InlineData(Defect.WrongRow, typeof(SqliteRowIdentityTests))]
    public async Task ABrokenStorageIsCaught(Defect defect, Type testClass)
    {
        using ProviderFixture broken = new BrokenFixture(defect), sound = new BrokenFixture(Defect.None);
        foreach (var run in RunsOf(testClass))
        {
            if (await run(broken) is not null)
            {
                Assert.Null(await run(sound));
                return;
            }
        }

        Assert.Fail($"No behaviour of {testClass.Name} noticed.");
    }

    [Theory]
    [InlineData(Capability.Locators, typeof(GenericBlobWriteTests))]
    [InlineData(Capability.ErrorCodes, typeof(GenericErrorTests))]
    [InlineData(Capability.GeneratedKeys, typeof(GenericGeneratedKeyTests))]
    public async Task ACapabilityThatDoesNotWorkFails(Capability claimed, Type testClass)
    {
        using ProviderFixture boastful = new BoastfulFixture(claimed), honest = new DuckDbFixture();
        foreach (var run in RunsOf(testClass))
        {
            if (await run(boastful) is { } failure && !IsSkip(failure))
            {
                Assert.True(await run(honest) is { } skip && IsSkip(skip));
                return;
            }
        }

        Assert.Fail($"No behaviour of {testClass.Name} noticed.");
    }

    private static bool IsSkip(Exception outcome) => outcome is SkipException;

    /// <summary>Gives each run of a class's behaviours on unchunked storages, as a call that gives what it throws.</summary>
    private static IEnumerable<Func<ProviderFixture, Task<Exception?>>> RunsOf(Type testClass) =>
        from method in testClass.GetMethods().OrderBy(method => method.Name, StringComparer.Ordinal)
        from behaviour in method.GetCustomAttributes<BehaviourAttribute>()
        from row in Combinations.Of(method, behaviour)
        where !row.Traits!["Storage"].Single().StartsWith("chunked", StringComparison.Ordinal)
        select (Func<ProviderFixture, Task<Exception?>>)(fixture => Run(fixture, method, row.GetData()));

    private static async Task<Exception?> Run(ProviderFixture fixture, MethodInfo method, object?[] arguments)
    {
        var scenario = (Scenario)arguments[0]!;
        await scenario.Start(fixture);
        try
        {
            await (method.Invoke(Activator.CreateInstance(method.ReflectedType!), BindingFlags.DoNotWrapExceptions, null, arguments, null) as Task ?? Task.CompletedTask);
            return null;
        }
        catch (Exception failure)
        {
            return failure;
        }
        finally
        {
            await scenario.End();
        }
    }

    private sealed class BoastfulFixture(Capability claimed) : DuckDbFixture
    {
        public override Capability Capabilities => base.Capabilities | claimed;
    }
}
