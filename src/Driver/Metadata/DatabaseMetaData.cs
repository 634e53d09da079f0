using LobDriver.Metadata;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver;

/// <summary>
/// Describes a database in the same terms whatever its provider. Each call asks the database, inside the caller's transaction if there is one.
/// A name is exact, without quotes or wildcards. A table with a null schema is searched for as in a query, and one that does not exist has no columns or keys.
/// </summary>
/// <remarks>It shares the connection's rule of one caller at a time. The records that it gives are immutable.</remarks>
public sealed class DatabaseMetaData
{
    private readonly WrappedConnection _connection;

    internal DatabaseMetaData(WrappedConnection connection)
    {
        _connection = connection;
        Reader = new CatalogReader(connection.Provider, () => connection.Session);
    }

    /// <summary>The name of the database product, such as PostgreSQL.</summary>
    public string ProductName => Reader.ProductName;

    /// <summary>The product's version, as the database words it.</summary>
    public string ProductVersion => _connection.Inner.ServerVersion;

    private CatalogReader Reader { get; }

    /// <summary>Lists the schemas by name, without system and temporary ones.</summary>
    public IReadOnlyList<string> GetSchemas() => IoMode.Result(Reader.SchemasAsync(IoMode.Sync));

    /// <inheritdoc cref="GetSchemas"/>
    public Task<IReadOnlyList<string>> GetSchemasAsync(CancellationToken cancellationToken = default) =>
        Reader.SchemasAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Lists the tables and views of a schema, or for null of all in <see cref="GetSchemas"/>, by schema and name. Partitions are left out.</summary>
    public IReadOnlyList<CatalogTable> GetTables(string? schema = null) => IoMode.Result(Reader.TablesAsync(schema, IoMode.Sync));

    /// <inheritdoc cref="GetTables"/>
    public Task<IReadOnlyList<CatalogTable>> GetTablesAsync(string? schema = null, CancellationToken cancellationToken = default) =>
        Reader.TablesAsync(schema, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives the table or view that a name stands for, or null.</summary>
    public CatalogTable? FindTable(string table, string? schema = null) => IoMode.Result(Reader.TableAsync(table, schema, IoMode.Sync));

    /// <inheritdoc cref="FindTable"/>
    public Task<CatalogTable?> FindTableAsync(string table, string? schema = null, CancellationToken cancellationToken = default) =>
        Reader.TableAsync(table, schema, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Lists the columns of a table or view in order.</summary>
    public IReadOnlyList<CatalogColumn> GetColumns(string table, string? schema = null) => IoMode.Result(Reader.ColumnsAsync(table, schema, IoMode.Sync));

    /// <inheritdoc cref="GetColumns"/>
    public Task<IReadOnlyList<CatalogColumn>> GetColumnsAsync(string table, string? schema = null, CancellationToken cancellationToken = default) =>
        Reader.ColumnsAsync(table, schema, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives a table's primary key, or null.</summary>
    public UniqueKey? GetPrimaryKey(string table, string? schema = null) => IoMode.Result(Reader.PrimaryKeyAsync(table, schema, IoMode.Sync));

    /// <inheritdoc cref="GetPrimaryKey"/>
    public Task<UniqueKey?> GetPrimaryKeyAsync(string table, string? schema = null, CancellationToken cancellationToken = default) =>
        Reader.PrimaryKeyAsync(table, schema, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Lists a table's primary key and then its other unique keys. An index on an expression or on some rows is no key.</summary>
    public IReadOnlyList<UniqueKey> GetUniqueKeys(string table, string? schema = null) => IoMode.Result(Reader.UniqueKeysAsync(table, schema, IoMode.Sync));

    /// <inheritdoc cref="GetUniqueKeys"/>
    public Task<IReadOnlyList<UniqueKey>> GetUniqueKeysAsync(string table, string? schema = null, CancellationToken cancellationToken = default) =>
        Reader.UniqueKeysAsync(table, schema, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Lists the foreign keys by which a table refers to others.</summary>
    public IReadOnlyList<ForeignKey> GetImportedKeys(string table, string? schema = null) => IoMode.Result(Reader.ImportedKeysAsync(table, schema, IoMode.Sync));

    /// <inheritdoc cref="GetImportedKeys"/>
    public Task<IReadOnlyList<ForeignKey>> GetImportedKeysAsync(string table, string? schema = null, CancellationToken cancellationToken = default) =>
        Reader.ImportedKeysAsync(table, schema, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Lists the foreign keys that refer to a table.</summary>
    public IReadOnlyList<ForeignKey> GetExportedKeys(string table, string? schema = null) => IoMode.Result(Reader.ExportedKeysAsync(table, schema, IoMode.Sync));

    /// <inheritdoc cref="GetExportedKeys"/>
    public Task<IReadOnlyList<ForeignKey>> GetExportedKeysAsync(string table, string? schema = null, CancellationToken cancellationToken = default) =>
        Reader.ExportedKeysAsync(table, schema, IoMode.Async(cancellationToken)).AsTask();
}
