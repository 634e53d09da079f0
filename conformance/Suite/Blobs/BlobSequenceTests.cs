namespace LobDriver.Conformance;

/// <summary>Long sequences of calls, against recorded answers and against a model.</summary>
public abstract class BlobSequenceTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("blob.traces", Standard.Jdbc, "Call sequences give exactly the answers that JDBC drivers gave.", On = Target.AnyLob)]
    public async Task TracesReplay(Scenario s, Scope scope)
    {
        var traces = RecordedTrace.OfKind("blob");
        Assert.NotEmpty(traces);
        foreach (var trace in traces)
        {
            var blob = await s.BlobHolding([]);
            await s.Within(scope, () => trace.Replay(step => Answer(s, blob, step)));
        }
    }

    [Behaviour("blob.model", Standard.LobDriver, "Random calls agree with a byte array, across buffer boundaries, commits, rollbacks and savepoints.", On = Target.AnyLob)]
    public Task RandomCallsAgreeWithAnArray(Scenario s, [Cases(typeof(WalkProfile))] string profile) =>
        new BlobWalk(s, WalkProfile.All[profile]).Run();

    private static async Task<string> Answer(Scenario s, Blob blob, TraceStep step)
    {
        switch (step.Call)
        {
            case "set":
                var written = await blob.SetBytes(s, step.Number(0), Convert.FromHexString(step.Arguments[1]));
                return $"{written} length {await blob.GetLength(s)}";
            case "get":
                return Convert.ToHexStringLower(await blob.GetBytes(s, step.Number(0), step.Number(1)));
            case "position":
                return FormattableString.Invariant($"{await blob.Position(s, Convert.FromHexString(step.Arguments[0]), step.Number(1))}");
            case "truncate":
                await blob.Truncate(s, step.Number(0));
                return $"length {await blob.GetLength(s)}";
            default:
                throw new InvalidDataException($"Unknown step: {step}");
        }
    }
}
