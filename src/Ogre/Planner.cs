namespace LobDriver.Ogre;

/// <summary>Resolves a mapping's names, and applies its joins, new names, masks and constraints to its tables' columns.</summary>
internal sealed class Planner(Mapping mapping, List<SourceTable> tables)
{
    private const int MaxTables = 500;

    private readonly ColumnFinder _columns = new(tables, mapping.Lines);

    private MappingLines Lines => mapping.Lines;

    public static async ValueTask<MappingPlan> PlanAsync(Mapping mapping, LobConnection source, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(source);
        MappingLines lines = mapping.Lines;
        if (mapping.Tables.Count > MaxTables)
            throw lines.MistakeIn(mapping.Tables[MaxTables].Name, "a mapping has at most 500 tables.");
        var catalog = new SourceCatalog(source.MetaData, lines, io);
        List<SourceTable> tables = [];
        foreach (MappedTable given in mapping.Tables)
        {
            SourceTable table = await catalog.DescribeAsync(given).ConfigureAwait(false);
            CheckName(table.Alias, lines);
            if (tables.Exists(other => other.Alias.Equals(table.Alias, StringComparison.OrdinalIgnoreCase)))
                throw lines.MistakeIn(given.Alias ?? given.Name, $"two tables are called '{table.Alias}'. Give one an 'alias'.");
            tables.Add(table);
        }

        return new Planner(mapping, tables).Plan(source, catalog.Dialect);
    }

    private static string CheckName(string name, MappingLines lines) => Names.IsValid(name) ? name : throw lines.MistakeIn(name, Names.Rule);

    private static ObjectSchema SchemaOf(Unit unit, List<Unit> units)
    {
        List<Unit> lists = units.FindAll(other => other.Parent == unit);
        return new ObjectSchema(unit, Query.Of(unit, isOrdered: lists.Count > 0), [.. lists.Select(list => SchemaOf(list, units))]);
    }

    private MappingPlan Plan(LobConnection source, SourceDialect dialect)
    {
        foreach (string hidden in mapping.Hide)
            Find(hidden).IsHidden = true;
        foreach (IReadOnlyList<string> join in mapping.Joins)
            Join(join);
        foreach (string masked in mapping.Mask)
            Find(masked).Attribute.IsMasked = true;
        foreach ((string reference, string name) in mapping.Rename)
            Rename(reference, name);

        List<Condition> conditions = [.. mapping.Constraints.Select(constraint => Condition.Of(constraint, _columns, Lines))];
        List<Nesting> nestings = [.. mapping.Nest.Select(nest => new Nesting(nest.Key, Find(nest.Key), CheckName(nest.Value, Lines)))];
        List<Unit> units = new Graph(tables, conditions, Lines).Divide(nestings);
        Dictionary<string, string> schemaNames = NameSchemas(units);
        CheckSchemaNames(units);

        Mapping spelled = Spelled(conditions, schemaNames);
        IReadOnlyList<ObjectSchema> schemas = [.. units.Where(unit => unit.Parent is null).Select(root => SchemaOf(root, units))];
        IReadOnlyList<NameConflict> conflicts = [.. units.SelectMany(unit => unit.Conflicts(units))];
        return new MappingPlan(source, dialect, spelled, tables, schemas, conflicts);
    }

    private SourceColumn Find(string reference) => _columns.Find(reference);

    private void Join(IReadOnlyList<string> references)
    {
        if (references.Select(Find).Distinct().Count() < 2)
            throw Lines.MistakeIn(references, "a join needs two different attributes, as in [\"Album.ArtistId\", \"Artist.ArtistId\"].");
        ObjectAttribute joined = Find(references[0]).Attribute;
        foreach (string reference in references)
        {
            SourceColumn column = Find(reference);
            if (column.IsHidden)
                throw Lines.MistakeIn(reference, $"the attribute {column.Reference} is hidden, so it cannot be joined. Mask it instead.");
            if (column.Attribute == joined)
                continue;
            foreach (SourceColumn added in column.Attribute.Columns)
                AddToJoin(joined, added, reference);
        }
    }

    private void AddToJoin(ObjectAttribute joined, SourceColumn added, string reference)
    {
        if (joined.Columns.Find(other => !other.IsComparableTo(added)) is { } unlike)
            throw Lines.MistakeIn(reference, $"the types of {unlike.Described} and {added.Described} cannot be compared, so they cannot be joined.");
        if (!mapping.JoinsWithinTables && joined.Columns.Find(other => other.Table == added.Table) is { } sibling)
            throw Lines.MistakeIn(reference, $"the attributes {sibling.Reference} and {added.Reference} are of one table. To join two rows, add the table again with an 'alias'; to compare within a row, set 'joinsWithinTables'.");
        joined.Columns.Add(added);
        added.Attribute = joined;
    }

    private void Rename(string reference, string name)
    {
        ObjectAttribute attribute = Find(reference).Attribute;
        CheckName(name, Lines);
        if (attribute.NewName is { } earlier && earlier != name)
            throw Lines.MistakeIn(reference, $"{reference} is part of an attribute that is renamed '{earlier}' already.");
        attribute.NewName = name;
    }

    /// <summary>Names the units, and gives the names that the mapping has chosen, by table.</summary>
    private Dictionary<string, string> NameSchemas(List<Unit> units)
    {
        Dictionary<string, string> chosen = [];
        foreach ((string key, string name) in mapping.Schemas)
        {
            SourceTable table = FindTableOrSchema(key, units);
            Unit named = units.First(unit => unit.Tables.Contains(table));
            if (named.NewName is { } earlier && earlier != name)
                throw Lines.MistakeIn(key, $"the schema of {table.Alias} is named '{earlier}' already.");
            named.NewName = name;
            chosen[table.Alias] = name;
        }

        return chosen;
    }

    private SourceTable FindTableOrSchema(string key, List<Unit> units)
    {
        if (Names.Match(tables, table => table.Alias, key) is { } named)
            return named;
        if (Names.Match(units, unit => unit.DefaultName, key) is { } schema)
            return schema.Tables[0];
        IEnumerable<string> valid = tables.Select(table => table.Alias).Concat(units.Select(unit => unit.DefaultName));
        throw Lines.MistakeIn(key, $"the mapping has no table or schema '{key}'.{Names.Offer(key, valid)}");
    }

    private void CheckSchemaNames(List<Unit> units)
    {
        foreach (Unit unit in units)
        {
            bool suitsStore = unit.Name.Length is > 0 and <= Names.MaxLength && unit.Name[0] != '$';
            bool isShared = units.Exists(other => other != unit && other.Name.Equals(unit.Name, StringComparison.OrdinalIgnoreCase));
            if (!suitsStore || isShared)
                throw Lines.MistakeIn(unit.NewName ?? unit.Tables[0].Given.Name, $"a schema cannot be called '{unit.Name}': its name must be its own, have 1 to 500 characters, and not start with $. Name it in 'schemas'.");
        }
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
