namespace LobDriver.Providers;

/// <summary>
/// The queries behind <c>DatabaseMetaData</c>. The driver binds each <c>?</c> and reads the columns by position.
/// Those about one table take two parameters: its schema and its name, as <see cref="Table"/> gave them.
/// </summary>
public sealed class CatalogQueries
{
    /// <summary>The name of the database product.</summary>
    public required string ProductName { get; init; }

    /// <summary>Gives the name of each schema that is neither the system's nor temporary.</summary>
    public required string Schemas { get; init; }

    /// <summary>
    /// Takes a schema, or NULL for all of <see cref="Schemas"/>. Gives for each table that is no internal part of another
    /// its schema, name and kind: TABLE, VIEW, MATERIALIZED VIEW or EXTERNAL.
    /// </summary>
    public required string Tables { get; init; }

    /// <summary>Takes a schema, or NULL to search as the database does, and a name. Its first row is the match, with the columns of <see cref="Tables"/>.</summary>
    public required string Table { get; init; }

    /// <summary>Gives, in order, each column's name, type name, default expression, and whether it is nullable, auto-incremented and generated.</summary>
    public required string Columns { get; init; }

    /// <summary>Gives, in key order, a row for each column of each primary or unique key: an id of the key, its name or NULL, whether it is primary, and the column.</summary>
    public required string UniqueKeys { get; init; }

    /// <summary>
    /// Gives, in key order, a row for each column of each of the table's foreign keys: an id of the key, its name or NULL;
    /// the referring schema, table and column; the referenced schema, table and column; and the update and delete actions in SQL's words.
    /// A key for which any referenced column is NULL is left out.
    /// </summary>
    public required string ImportedKeys { get; init; }

    /// <summary>Gives the same as <see cref="ImportedKeys"/> for the foreign keys that refer to the table.</summary>
    public required string ExportedKeys { get; init; }
}
