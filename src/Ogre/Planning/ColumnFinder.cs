namespace LobDriver.Ogre;

/// <summary>Finds the column that a mapping writes as <c>Table.Column</c>.</summary>
internal sealed class ColumnFinder(List<SourceTable> tables, MappingLines lines)
{
    private readonly ILookup<string, SourceColumn> _columns = tables.SelectMany(table => table.Columns).ToLookup(column => column.Reference, StringComparer.OrdinalIgnoreCase);

    public SourceColumn Find(string reference)
    {
        if ((Match(reference) ?? Match(reference.Trim())) is { } found)
            return found;
        if (_columns.Contains(reference))
            throw lines.MistakeIn(reference, $"'{reference}' could be several attributes. Spell it exactly, or give a table an 'alias'.");
        throw lines.MistakeIn(reference, $"the mapping's tables have no attribute '{reference}'.{Names.Offer(reference, Candidates(reference))}");
    }

    private SourceColumn? Match(string reference) => Names.Match(_columns[reference], column => column.Reference, reference);

    // A bare column name is nearest to that column of some table.
    private IEnumerable<string> Candidates(string reference)
    {
        SourceColumn[] namesakes = [.. _columns.SelectMany(group => group).Where(column => column.Name.Equals(reference, StringComparison.OrdinalIgnoreCase))];
        return namesakes.Length > 0 ? namesakes.Select(column => column.Reference) : _columns.Select(group => group.Key);
    }
}
