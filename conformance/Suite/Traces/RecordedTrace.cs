namespace LobDriver.Conformance;

/// <summary>A sequence of calls with the answers that JDBC drivers gave.</summary>
/// <param name="Line">The trace's line in the file.</param>
/// <param name="Steps">The calls in order. A step that only sets the scene, such as a cursor's <c>rows 9</c>, has an empty answer.</param>
internal sealed record RecordedTrace(int Line, IReadOnlyList<TraceStep> Steps)
{
    /// <summary>The traces of one kind: <c>blob</c>, <c>clob</c> or <c>cursor</c>.</summary>
    public static IReadOnlyList<RecordedTrace> OfKind(string kind)
    {
        using var reader = new StreamReader(typeof(RecordedTrace).Assembly.GetManifestResourceStream("jdbc-traces.txt")!);
        return
        [
            .. from line in reader.ReadToEnd().Split('\n', StringSplitOptions.TrimEntries).Index()
               where line.Item.StartsWith(kind + " ", StringComparison.Ordinal)
               select new RecordedTrace(line.Index + 1, [.. line.Item[(kind.Length + 1)..].Split(" | ").Select(TraceStep.Parse)]),
        ];
    }

    /// <summary>Makes each call, and compares the answer with the recorded one.</summary>
    public async Task Replay(Func<TraceStep, Task<string>> call)
    {
        foreach (var (index, step) in Steps.Index())
        {
            var answer = await call(step);
            Assert.True(answer == step.Answer, $"Line {Line}, step {index + 1}: '{step}' gave '{answer}'.");
        }
    }
}
