using System.Text.Json;

namespace LobDriver.Conformance.Matrix;

internal static class Report
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    public static string Words(Outcome outcome) => outcome == Outcome.NotRun ? "not run" : outcome.ToString().ToLowerInvariant();

    public static string ToJson(List<Cell> cells) => JsonSerializer.Serialize(
        from behaviour in ByBehaviour(cells)
        select new
        {
            Id = behaviour.Key,
            behaviour.First().Standard,
            behaviour.First().Sentence,
            Results = behaviour.Select(cell => new { cell.Provider, cell.Storage, Outcome = Words(cell.Outcome) }),
        },
        Json);

    /// <summary>A provider without any cell was not run.</summary>
    public static string ToMarkdown(List<Cell> cells, string[] providers)
    {
        Outcome[] outcomes = Enum.GetValues<Outcome>();
        IEnumerable<string[]> totals =
            from storage in Sorted(cells).GroupBy(cell => (cell.Provider, cell.Storage))
            orderby Array.IndexOf(providers, storage.Key.Provider)
            select (string[])[storage.Key.Provider, storage.Key.Storage, .. outcomes.Select(outcome => $"{storage.Count(cell => cell.Outcome == outcome)}")];
        IEnumerable<string[]> behaviours =
            from behaviour in ByBehaviour(cells)
            select (string[])[$"`{behaviour.Key}`", behaviour.First().Standard, .. providers.Select(provider =>
                cells.Exists(cell => cell.Provider == provider) ? Summary([.. behaviour.Where(cell => cell.Provider == provider)]) : Words(Outcome.NotRun))];
        return $"""
            # Conformance matrix

            `conformance/Matrix` writes this page. A behaviour has passed on a storage if all its runs there have, sync and async.
            It is unsupported if a run needs a capability that the provider does not declare. The storage `any` has the behaviours to which none matters.

            {Table(["Provider", "Storage", .. outcomes.Select(Words)], totals)}

            A cell names storages only where they differ. A dash marks a behaviour that has no meaning for a provider.

            {Table(["Behaviour", "Standard", .. providers], behaviours)}

            """.ReplaceLineEndings("\n");
    }

    private static IEnumerable<Cell> Sorted(List<Cell> cells) => cells.OrderBy(cell => cell.Provider, StringComparer.Ordinal).ThenBy(cell => cell.Storage, StringComparer.OrdinalIgnoreCase);

    private static IEnumerable<IGrouping<string, Cell>> ByBehaviour(List<Cell> cells) => Sorted(cells).GroupBy(cell => cell.Behaviour).OrderBy(behaviour => behaviour.Key, StringComparer.Ordinal);

    private static string Summary(Cell[] cells) => cells.GroupBy(cell => cell.Outcome, cell => cell.Storage).OrderBy(group => group.Key).ToArray() switch
    {
        [] => "–",
        [var only] => Words(only.Key),
        var groups => string.Join("; ", groups.Select(group => $"{Words(group.Key)}: {string.Join(", ", group)}")),
    };

    private static string Table(string[] header, IEnumerable<string[]> rows) =>
        string.Join('\n', rows.Prepend(Array.ConvertAll(header, _ => "---")).Prepend(header).Select(row => $"| {string.Join(" | ", row)} |"));
}
