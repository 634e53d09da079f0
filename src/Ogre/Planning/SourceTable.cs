namespace LobDriver.Ogre;

/// <summary>One of a mapping's tables, as the catalog describes it.</summary>
internal sealed class SourceTable
{
    public SourceTable(MappedTable given, CatalogTable table, IReadOnlyList<CatalogColumn> columns, IReadOnlyList<string> key, SourceDialect dialect)
    {
        (Given, Table, Dialect) = (given, table, dialect);
        Alias = given.Alias ?? table.Name;
        Columns = [.. columns.Select(column => new SourceColumn(this, column.Name, column.Type))];
        Key = [.. key.Select(name => Columns.First(column => column.Name == name))];

        List<string> identity = [.. Key.Select(column => column.Sql)];
        if (dialect.TieBreakerOf([.. columns.Where(column => key.Contains(column.Name))]) is { } hidden)
            identity.Add($"{SqlSyntax.Quote(Alias)}.{hidden}");
        Identity = identity;
    }

    public MappedTable Given { get; }

    public CatalogTable Table { get; }

    public string Alias { get; }

    public IReadOnlyList<SourceColumn> Columns { get; }

    public IReadOnlyList<SourceColumn> Key { get; }

    /// <summary>The SQL of the values that tell its rows apart; none without a primary key.</summary>
    public IReadOnlyList<string> Identity { get; }

    public SourceDialect Dialect { get; }
}
