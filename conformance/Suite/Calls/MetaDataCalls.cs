namespace LobDriver.Conformance;

/// <summary>The calls of <see cref="DatabaseMetaData"/> on the scenario's connection, in its I/O mode.</summary>
internal static class MetaDataCalls
{
    public static async Task<IReadOnlyList<string>> GetSchemas(this Scenario s) =>
        s.IsAsync ? await s.Db.MetaData.GetSchemasAsync(s.Token) : s.Db.MetaData.GetSchemas();

    public static async Task<IReadOnlyList<CatalogTable>> GetTables(this Scenario s, string? schema = null) =>
        s.IsAsync ? await s.Db.MetaData.GetTablesAsync(schema, s.Token) : s.Db.MetaData.GetTables(schema);

    public static async Task<CatalogTable?> FindTable(this Scenario s, string table, string? schema = null) =>
        s.IsAsync ? await s.Db.MetaData.FindTableAsync(table, schema, s.Token) : s.Db.MetaData.FindTable(table, schema);

    public static async Task<IReadOnlyList<CatalogColumn>> GetColumns(this Scenario s, string table, string? schema = null) =>
        s.IsAsync ? await s.Db.MetaData.GetColumnsAsync(table, schema, s.Token) : s.Db.MetaData.GetColumns(table, schema);

    public static async Task<UniqueKey?> GetPrimaryKey(this Scenario s, string table, string? schema = null) =>
        s.IsAsync ? await s.Db.MetaData.GetPrimaryKeyAsync(table, schema, s.Token) : s.Db.MetaData.GetPrimaryKey(table, schema);

    public static async Task<IReadOnlyList<UniqueKey>> GetUniqueKeys(this Scenario s, string table, string? schema = null) =>
        s.IsAsync ? await s.Db.MetaData.GetUniqueKeysAsync(table, schema, s.Token) : s.Db.MetaData.GetUniqueKeys(table, schema);

    public static async Task<IReadOnlyList<ForeignKey>> GetImportedKeys(this Scenario s, string table, string? schema = null) =>
        s.IsAsync ? await s.Db.MetaData.GetImportedKeysAsync(table, schema, s.Token) : s.Db.MetaData.GetImportedKeys(table, schema);

    public static async Task<IReadOnlyList<ForeignKey>> GetExportedKeys(this Scenario s, string table, string? schema = null) =>
        s.IsAsync ? await s.Db.MetaData.GetExportedKeysAsync(table, schema, s.Token) : s.Db.MetaData.GetExportedKeys(table, schema);
}
