namespace LobDriver.Ogre;

/// <summary>Looks a mapping's tables up.</summary>
internal sealed class SourceCatalog(DatabaseMetaData catalog, MappingLines lines, IoMode io)
{
    private IReadOnlyList<CatalogTable>? _all;

    public SourceDialect Dialect { get; } = SourceDialect.Of(catalog);

    public async ValueTask<SourceTable> DescribeAsync(MappedTable given)
    {
        CatalogTable table = await FindAsync(given).ConfigureAwait(false);
        IReadOnlyList<CatalogColumn> columns = io.IsAsync
            ? await catalog.GetColumnsAsync(table.Name, table.Schema, io.CancellationToken).ConfigureAwait(false)
            : catalog.GetColumns(table.Name, table.Schema);
        UniqueKey? key = io.IsAsync
            ? await catalog.GetPrimaryKeyAsync(table.Name, table.Schema, io.CancellationToken).ConfigureAwait(false)
            : catalog.GetPrimaryKey(table.Name, table.Schema);

        bool nameHasSchema = !table.Name.Equals(given.Name, StringComparison.OrdinalIgnoreCase);
        return new SourceTable(nameHasSchema ? given with { Schema = table.Schema } : given, table, columns, key?.Columns ?? [], Dialect);
    }

    /// <summary>Whether a table is the user's, rather than one in which LobDriver keeps chunks or objects.</summary>
    public static bool IsUsers(CatalogTable table) => table.Schema != "lobdriver" && !table.Name.StartsWith("lobdriver_", StringComparison.Ordinal);

    private async ValueTask<CatalogTable> FindAsync(MappedTable given)
    {
        if (await ExactlyAsync(given.Name, given.Schema).ConfigureAwait(false) is { } exact)
            return exact;
        _all ??= io.IsAsync ? await catalog.GetTablesAsync(null, io.CancellationToken).ConfigureAwait(false) : catalog.GetTables();
        CatalogTable[] candidates = [.. _all.Where(table => given.Schema is null || table.Schema.Equals(given.Schema, StringComparison.OrdinalIgnoreCase))];
        if (candidates.Length == 0 && given.Schema is not null)
            throw lines.MistakeIn(given.Schema, $"the database has no tables in a schema '{given.Schema}'.{Names.Offer(given.Schema, _all.Select(table => table.Schema))}");
        CatalogTable[] alike = Array.FindAll(candidates, table => table.Name.Equals(given.Name, StringComparison.OrdinalIgnoreCase));
        if (alike.Length == 0)
            alike = Array.FindAll(candidates, table => $"{table.Schema}.{table.Name}".Equals(given.Name, StringComparison.OrdinalIgnoreCase));
        return alike switch
        {
            [CatalogTable only] => only,
            [] => throw lines.MistakeIn(given.Name, $"the database has no table '{given.Name}'.{Names.Offer(given.Name, candidates.Where(IsUsers).Select(table => table.Name))}"),
            _ => await ChooseAsync(given, alike).ConfigureAwait(false),
        };
    }

    // Among tables of one name in several schemas, the database's own search decides.
    private async ValueTask<CatalogTable> ChooseAsync(MappedTable given, CatalogTable[] alike)
    {
        bool haveOneName = alike.All(table => table.Name == alike[0].Name);
        if (haveOneName && await ExactlyAsync(alike[0].Name, given.Schema).ConfigureAwait(false) is { } found)
            return found;
        throw lines.MistakeIn(given.Name, $"'{given.Name}' could be {string.Join(" or ", alike.Select(table => table.QuotedName))}. Give its exact name and 'schema'.");
    }

    private async ValueTask<CatalogTable?> ExactlyAsync(string name, string? schema)
    {
        if (name.Contains('\0', StringComparison.Ordinal))
            return null;
        return io.IsAsync ? await catalog.FindTableAsync(name, schema, io.CancellationToken).ConfigureAwait(false) : catalog.FindTable(name, schema);
    }
}
