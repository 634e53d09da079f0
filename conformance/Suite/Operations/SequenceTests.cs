namespace LobDriver.Conformance;

/// <summary>Long sequences of all operations, against recorded answers and against a model.</summary>
public abstract class SequenceTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("clob.traces", Standard.Jdbc, "Call sequences on a Clob give exactly the answers that JDBC drivers gave.", On = Target.Clobs)]
    public async Task TracesReplay(Scenario s)
    {
        var traces = RecordedTrace.OfKind("clob");
        Assert.NotEmpty(traces);
        foreach (var (index, trace) in traces.Index())
        {
            // Between them, the two I/O modes replay each trace with and without a transaction.
            var clob = await s.Holding("");
            await s.Within(int.IsEvenInteger(index) == s.IsAsync ? Scope.Transaction : Scope.AutoCommit, () => trace.Replay(step => Answer(clob, step)));
        }
    }

    [Behaviour("lob.model", Standard.LobDriver, "Random calls of every kind agree with a model, across buffer boundaries, commits and rollbacks.", On = Target.BlobsAndClobs)]
    public Task RandomCallsAgreeWithAModel(Scenario s, [Cases(typeof(OperationWalk))] string scale) => new OperationWalk(s, OperationWalk.All[scale]).Run();

    private static async Task<string> Answer(Subject clob, TraceStep step)
    {
        if (step.Call == "truncate")
            await clob.Truncate(step.Number(0));
        return step.Call switch
        {
            "set" => $"{await clob.Write(step.Number(0), step.Arguments[1])} length {await clob.GetLength()}",
            "get" => await clob.Fetch(step.Number(0), step.Number(1)),
            "position" => FormattableString.Invariant($"{await clob.Position(step.Arguments[0], step.Number(1))}"),
            "truncate" => $"length {await clob.GetLength()}",
            _ => throw new InvalidDataException($"Unknown step: {step}"),
        };
    }
}
