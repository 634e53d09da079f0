namespace LobDriver.Ogre;

/// <summary>Divides the tables into the parts that joins and constraints connect. A nested join does not connect: it makes one part a list in another.</summary>
internal sealed class Graph(List<SourceTable> tables, List<Condition> conditions, MappingLines lines)
{
    private readonly Dictionary<SourceTable, SourceTable> _leaders = tables.ToDictionary(table => table);

    public List<Unit> Divide(List<Nesting> nestings)
    {
        nestings.ForEach(MarkNested);
        List<Cut> cuts = nestings.ConvertAll(nesting => new Cut(nesting, Inner: nesting.Column.Table, Outer: nesting.Column.Attribute.Source.Table));
        cuts.ForEach(NestRestOfKey);
        ConnectAllBut(cuts);

        List<Unit> units = [.. tables.GroupBy(Leader).Select(part => new Unit([.. part]))];
        foreach (Cut cut in cuts)
            MakeList(cut, list: UnitOf(cut.Inner), parent: UnitOf(cut.Outer));
        foreach (Condition condition in conditions)
        {
            Unit innermost = condition.Tables.Select(UnitOf).MaxBy(unit => unit.Lineage.Count())!;
            innermost.Conditions.Add(condition);
        }

        return units;

        Unit UnitOf(SourceTable table) => units.First(unit => unit.Tables.Contains(table));
    }

    // The rest of a key of several columns is nested too, even where the outer table is in a list itself.
    private static void NestRestOfKey(Cut cut)
    {
        if (cut.Inner == cut.Outer)
            return;
        foreach (SourceColumn column in cut.Inner.Columns)
        {
            ObjectAttribute attribute = column.Attribute;
            bool isJoinedToOuter = attribute.Columns.Exists(other => other.Table == cut.Outer);
            bool leavesSource = attribute.Nested.Count + 1 < attribute.Columns.Count;
            if (isJoinedToOuter && leavesSource)
                attribute.Nested.Add(column);
        }
    }

    private void MarkNested(Nesting nesting)
    {
        ObjectAttribute attribute = nesting.Column.Attribute;
        bool isNew = attribute.Nested.Add(nesting.Column);
        if (!isNew || attribute.Nested.Count == attribute.Columns.Count)
            throw lines.MistakeIn(nesting.Written, $"to nest by {nesting.Column.Reference}, it must be joined to an attribute that is not nested itself.");
    }

    private void ConnectAllBut(List<Cut> cuts)
    {
        foreach (ObjectAttribute attribute in tables.SelectMany(table => table.Columns).Select(column => column.Attribute).Distinct())
            Connect(attribute.Columns.Except(attribute.Nested).Select(column => column.Table));
        foreach (Condition condition in conditions)
        {
            bool spansCut = cuts.Exists(cut => condition.Tables.ToHashSet().SetEquals([cut.Inner, cut.Outer]));
            if (!spansCut)
                Connect(condition.Tables);
        }
    }

    private void MakeList(Cut cut, Unit list, Unit parent)
    {
        (string written, SourceColumn column, string name) = cut.Nesting;
        if (list.Parent is not null || parent.Lineage.Contains(list))
            throw lines.MistakeIn(written, $"{cut.Inner.Alias} cannot be nested by {column.Reference}: it is nested already, or other joins or constraints connect it with {cut.Outer.Alias}.");
        if (parent.Tables.Find(table => table.Key.Count == 0) is { } keyless)
            throw lines.MistakeIn(written, $"{keyless.Alias} has no primary key, so it cannot hold a list.");
        list.Parent = parent;
        list.ListName = name;
    }

    private SourceTable Leader(SourceTable table)
    {
        if (_leaders[table] != table)
            _leaders[table] = Leader(_leaders[table]);
        return _leaders[table];
    }

    private void Connect(IEnumerable<SourceTable> connected)
    {
        foreach (SourceTable table in connected)
            _leaders[Leader(table)] = Leader(connected.First());
    }

    /// <summary>A nested join, between the table in the list and the one that holds it.</summary>
    private sealed record Cut(Nesting Nesting, SourceTable Inner, SourceTable Outer);
}
