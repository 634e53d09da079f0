using System.Text.RegularExpressions;

namespace LobDriver.ToolTests;

/// <summary>Reads docs/architecture.md, so that the page is the one statement of the layers.</summary>
internal static partial class ArchitecturePage
{
    private static readonly string[] Lines = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "Fixtures", "architecture.md"));

    /// <summary>Gives the folders of a project from the top down: the first cells of the table that its path heads.</summary>
    public static List<string> FoldersOf(string project) =>
    [
        .. Lines.SkipWhile(line => !line.StartsWith($"| Folder in `{project}` |", StringComparison.Ordinal))
            .TakeWhile(line => line.StartsWith('|'))
            .Skip(2)
            .Select(line => line.Split('`')[1]),
    ];

    /// <summary>Gives each name in code type that starts as a type's does, such as <c>Type</c> or <c>Type.Member</c>.</summary>
    public static IEnumerable<string> CodeNames() => Lines.SelectMany(line => CodeName().Matches(line)).Select(match => match.Groups[1].Value).Distinct();

    [GeneratedRegex(@"`([A-Z]+[a-z]\w*(\.\w+)?)`")]
    private static partial Regex CodeName();
}
