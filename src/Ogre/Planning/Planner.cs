namespace LobDriver.Ogre;

/// <summary>Resolves a mapping's names, and applies its joins, new names, masks and constraints to its tables' columns.</summary>
internal sealed class Planner(Mapping mapping, List<SourceTable> tables)
{
    private const int MaxTables = 500;
    private const int MaxName = 500;

    private readonly ILookup<string, SourceColumn> _columns = tables.SelectMany(table => table.Columns).ToLookup(column => column.Reference, StringComparer.OrdinalIgnoreCase);

    public static async ValueTask<MappingPlan> PlanAsync(Mapping mapping, LobConnection source, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(source);
        if (mapping.Tables.Count > MaxTables)
            throw Mistake.In(mapping.Tables[MaxTables].Name, "a mapping has at most 500 tables.");
        var catalog = new SourceCatalog(source.MetaData, io);
        List<SourceTable> tables = [];
        foreach (MappedTable given in mapping.Tables)
        {
            SourceTable table = await catalog.DescribeAsync(given).ConfigureAwait(false);
            CheckName(table.Alias);
            if (tables.Exists(other => other.Alias.Equals(table.Alias, StringComparison.OrdinalIgnoreCase)))
                throw Mistake.In(given.Alias ?? given.Name, $"two tables are called '{table.Alias}'. Give one an 'alias'.");
            tables.Add(table);
        }

        return new Planner(mapping, tables).Plan(source, catalog.Dialect);
    }

    public static string CheckName(string name) =>
        name.Length is > 0 and <= MaxName && !name.Contains('\0', StringComparison.Ordinal) ? name : throw Mistake.In(name, "a name has 1 to 500 characters, none of them NUL.");

    private MappingPlan Plan(LobConnection source, SourceDialect dialect)
    {
        foreach (string hidden in mapping.Hide)
            Find(hidden).IsHidden = true;
        foreach (IReadOnlyList<string> join in mapping.Joins)
            Join(join);
        foreach (string masked in mapping.Mask)
            Find(masked).Attribute.IsMasked = true;
        foreach ((string reference, string name) in mapping.Rename)
        {
            ObjectAttribute attribute = Find(reference).Attribute;
            attribute.NewName = (attribute.NewName ?? name) == CheckName(name) ? name : throw Mistake.In(reference, $"{reference} is part of an attribute that is renamed '{attribute.NewName}' already.");
        }

        List<Condition> conditions = [.. mapping.Constraints.Select(constraint => Condition.Of(constraint, Find))];
        List<Unit> units = new Graph(tables, conditions).Divide(mapping.Nest.Select(nest => (nest.Key, Find(nest.Key), CheckName(nest.Value))));
        Dictionary<string, string> schemaNames = NameSchemas(units);
        return new MappingPlan(source, dialect, Spelled(conditions, schemaNames), tables, [.. units.Where(unit => unit.Parent is null).Select(root => Schema(root, units))], [.. units.SelectMany(unit => unit.Conflicts(units))]);
    }

    private static ObjectSchema Schema(Unit unit, List<Unit> units) =>
        new(unit, Query.Of(unit, isOrdered: units.Exists(other => other.Parent == unit)), [.. units.Where(other => other.Parent == unit).Select(child => Schema(child, units))]);

    private SourceColumn Find(string reference) =>
        Mistake.Match(_columns[reference], column => column.Reference, reference) ?? Mistake.Match(_columns[reference.Trim()], column => column.Reference, reference.Trim()) ?? throw Mistake.In(
            reference,
            _columns.Contains(reference) ? $"'{reference}' could be several attributes. Spell it exactly, or give a table an 'alias'."
            : $"the mapping's tables have no attribute '{reference}'.{Mistake.Offer(reference, Candidates(reference))}");

    // A bare column name is nearest to that column of some table.
    private IEnumerable<string> Candidates(string reference) =>
        _columns.SelectMany(group => group).Where(column => column.Name.Equals(reference, StringComparison.OrdinalIgnoreCase)).Select(column => column.Reference).ToArray() is [_, ..] namesakes
            ? namesakes
            : _columns.Select(group => group.Key);

    private void Join(IReadOnlyList<string> references)
    {
        if (references.Select(Find).Distinct().Count() < 2)
            throw Mistake.In(references, "a join needs two different attributes, as in [\"Album.ArtistId\", \"Artist.ArtistId\"].");
        ObjectAttribute joined = Find(references[0]).Attribute;
        foreach (string reference in references)
        {
            SourceColumn column = Find(reference);
            if (column.IsHidden)
                throw Mistake.In(reference, $"the attribute {column.Reference} is hidden, so it cannot be joined. Mask it instead.");
            foreach (SourceColumn added in column.Attribute == joined ? [] : column.Attribute.Columns)
            {
                if (joined.Columns.Find(other => !other.IsComparableTo(added)) is { } unlike)
                    throw Mistake.In(reference, $"the types of {unlike.Described} and {added.Described} cannot be compared, so they cannot be joined.");
                if (!mapping.JoinsWithinTables && joined.Columns.Find(other => other.Table == added.Table) is { } sibling)
                    throw Mistake.In(reference, $"the attributes {sibling.Reference} and {added.Reference} are of one table. To join two rows, add the table again with an 'alias'; to compare within a row, set 'joinsWithinTables'.");
                joined.Columns.Add(added);
                added.Attribute = joined;
            }
        }
    }

    /// <summary>Names the units, and gives the names that the mapping has chosen, by table.</summary>
    private Dictionary<string, string> NameSchemas(List<Unit> units)
    {
        Dictionary<string, string> chosen = [];
        foreach ((string key, string name) in mapping.Schemas)
        {
            SourceTable table = Mistake.Match(tables, candidate => candidate.Alias, key) ?? Mistake.Match(units, unit => unit.DefaultName, key)?.Tables[0]
                ?? throw Mistake.In(key, $"the mapping has no table or schema '{key}'.{Mistake.Offer(key, tables.Select(candidate => candidate.Alias).Concat(units.Select(unit => unit.DefaultName)))}");
            Unit named = units.First(unit => unit.Tables.Contains(table));
            named.NewName = chosen[table.Alias] = (named.NewName ?? name) == name ? name : throw Mistake.In(key, $"the schema of {table.Alias} is named '{named.NewName}' already.");
        }

        foreach (Unit unit in units)
        {
            if (unit.Name.Length is 0 or > MaxName || unit.Name[0] == '$' || units.Exists(other => other != unit && other.Name.Equals(unit.Name, StringComparison.OrdinalIgnoreCase)))
                throw Mistake.In(unit.NewName ?? unit.Tables[0].Given.Name, $"a schema cannot be called '{unit.Name}': its name must be its own, have 1 to 500 characters, and not start with $. Name it in 'schemas'.");
        }

        return chosen;
    }

    private Mapping Spelled(List<Condition> conditions, Dictionary<string, string> schemaNames)
    {
        return mapping with
        {
            Tables = tables.ConvertAll(table => table.Given with { Name = table.Table.Name, Schema = table.Given.Schema is null ? null : table.Table.Schema }),
            Joins = [.. mapping.Joins.Select(All)],
            Rename = Keys(mapping.Rename),
            Mask = All(mapping.Mask),
            Hide = All(mapping.Hide),
            Constraints = [.. mapping.Constraints.Zip(conditions, (given, condition) => given with { Left = condition.Left.Reference, Op = condition.Op, Right = All(given.Right) })],
            Nest = Keys(mapping.Nest),
            Schemas = schemaNames,
        };

        IReadOnlyList<string> All(IEnumerable<string> references) => [.. references.Select(reference => Find(reference).Reference).Distinct()];

        Dictionary<string, string> Keys(IReadOnlyDictionary<string, string> names) => names.DistinctBy(pair => Find(pair.Key)).ToDictionary(pair => Find(pair.Key).Reference, pair => pair.Value);
    }
}
