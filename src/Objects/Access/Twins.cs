namespace LobDriver.Objects;

/// <summary>Calls the sync or the async twin of one of the driver's methods, as the mode says.</summary>
internal static class Twins
{
    public static async ValueTask RunAsync(this IoMode io, Action call, Func<CancellationToken, Task> asyncTwin)
    {
        if (io.IsAsync)
            await asyncTwin(io.CancellationToken).ConfigureAwait(false);
        else
            call();
    }

    public static ValueTask<bool> NextAsync(this ResultSet rows, IoMode io) => io.IsAsync ? new(rows.NextAsync(io.CancellationToken)) : new(rows.Next());

    public static ValueTask<ResultSet> QueryAsync(this PreparedStatement statement, IoMode io) =>
        io.IsAsync ? new(statement.ExecuteQueryAsync(io.CancellationToken)) : new(statement.ExecuteQuery());

    public static ValueTask<long> UpdateAsync(this PreparedStatement statement, IoMode io) =>
        io.IsAsync ? new(statement.ExecuteUpdateAsync(io.CancellationToken)) : new(statement.ExecuteUpdate());

    public static ValueTask AddBatchAsync(this PreparedStatement statement, IoMode io)
    {
        if (io.IsAsync)
            return new(statement.AddBatchAsync(io.CancellationToken));
        statement.AddBatch();
        return default;
    }

    public static ValueTask UpdateRefAsync(this ResultSet rows, ColumnKey column, Ref? value, IoMode io)
    {
        if (io.IsAsync)
            return new(rows.UpdateRefAsync(column, value, io.CancellationToken));
        rows.UpdateRef(column, value);
        return default;
    }

    public static ValueTask<CatalogTable?> TableAsync(this DatabaseMetaData catalog, string table, string? schema, IoMode io) =>
        io.IsAsync ? new(catalog.FindTableAsync(table, schema, io.CancellationToken)) : new(catalog.FindTable(table, schema));

    public static ValueTask<IReadOnlyList<CatalogTable>> TablesAsync(this DatabaseMetaData catalog, string? schema, IoMode io) =>
        io.IsAsync ? new(catalog.GetTablesAsync(schema, io.CancellationToken)) : new(catalog.GetTables(schema));

    public static ValueTask<IReadOnlyList<CatalogColumn>> ColumnsAsync(this DatabaseMetaData catalog, string table, string? schema, IoMode io) =>
        io.IsAsync ? new(catalog.GetColumnsAsync(table, schema, io.CancellationToken)) : new(catalog.GetColumns(table, schema));

    public static ValueTask<UniqueKey?> PrimaryKeyAsync(this DatabaseMetaData catalog, string table, string? schema, IoMode io) =>
        io.IsAsync ? new(catalog.GetPrimaryKeyAsync(table, schema, io.CancellationToken)) : new(catalog.GetPrimaryKey(table, schema));

    public static ValueTask<IReadOnlyList<ForeignKey>> ImportedKeysAsync(this DatabaseMetaData catalog, string table, string? schema, IoMode io) =>
        io.IsAsync ? new(catalog.GetImportedKeysAsync(table, schema, io.CancellationToken)) : new(catalog.GetImportedKeys(table, schema));
}
