using System.Xml.Linq;

namespace LobDriver.Conformance.Matrix;

/// <summary>From best to worst.</summary>
internal enum Outcome
{
    Passed,
    Unsupported,
    NotRun,
    Failed,
}

/// <summary>One behaviour on one storage. Its outcome is the worst of its runs.</summary>
internal sealed record Cell(string Behaviour, string Standard, string Sentence, string Provider, string Storage, Outcome Outcome)
{
    /// <summary>Reads xunit's XML results.</summary>
    public static List<Cell> ReadAll(XDocument results) =>
    [
        .. from test in results.Descendants("test")
           let traits = test.Descendants("trait").ToLookup(trait => (string)trait.Attribute("name")!, trait => (string)trait.Attribute("value")!)
           where traits.Contains("Behaviour") && traits.Contains("Storage")
           group OutcomeOf(test) by new Cell(traits["Behaviour"].First(), traits["Standard"].First(), traits["Sentence"].First(), traits["Provider"].First(), traits["Storage"].First(), default) into runs
           select runs.Key with { Outcome = runs.Max() },
    ];

    private static Outcome OutcomeOf(XElement test) => (string?)test.Attribute("result") switch
    {
        "Pass" => Outcome.Passed,
        "Fail" => Outcome.Failed,
        _ => test.Element("reason")?.Value.Contains("does not declare the capability", StringComparison.Ordinal) == true ? Outcome.Unsupported : Outcome.NotRun,
    };
}
