using System.Text.Json;
using System.Xml.Linq;
using LobDriver.Conformance.Matrix;

namespace LobDriver.UnitTests;

public sealed class MatrixTests
{
    private static readonly List<Cell> Cells = Cell.ReadAll(new XDocument(new XElement(
        "assembly",
        Test("read", "One", "blob", "Pass"),
        Test("read", "One", "blob", "Fail"),
        Test("read", "One", "text", "Pass"),
        Test("read", "Two", "blob", "Skip", "Two does not declare the capability Locators."),
        Test("write", "Two", "blob", "Skip", "No server."))));

    [Fact]
    public void TheWorstRunDecidesACell()
    {
        string page = Report.ToMarkdown(Cells, ["One", "Two", "Three"]);
        Assert.Contains("| `read` | Jdbc | passed: text; failed: blob | unsupported | not run |", page, StringComparison.Ordinal);
        Assert.Contains("| `write` | Jdbc | – | not run | not run |", page, StringComparison.Ordinal);
        Assert.Contains("| Two | blob | 0 | 1 | 1 | 0 |", page, StringComparison.Ordinal);
    }

    [Fact]
    public void TheJsonHasEveryCell()
    {
        using var json = JsonDocument.Parse(Report.ToJson(Cells));
        Assert.Equal("It can read.", json.RootElement[0].GetProperty("sentence").GetString());
        Assert.Equal(["failed", "passed", "unsupported"], json.RootElement[0].GetProperty("results").EnumerateArray().Select(cell => cell.GetProperty("outcome").GetString()));
    }

    private static XElement Test(string id, string provider, string storage, string result, string reason = "") => new(
        "test",
        new XAttribute("result", result),
        new XElement("reason", reason),
        new[] { ("Behaviour", id), ("Standard", "Jdbc"), ("Sentence", $"It can {id}."), ("Provider", provider), ("Storage", storage) }
            .Select(trait => new XElement("trait", new XAttribute("name", trait.Item1), new XAttribute("value", trait.Item2))));
}
