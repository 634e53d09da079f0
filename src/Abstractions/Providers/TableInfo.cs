namespace LobDriver.Providers;

/// <summary>A table or view as the catalog described it, with the SQL that fetches its LOBs as locators.</summary>
public abstract class TableInfo
{
    /// <summary>The schema and name, as the catalog spells them.</summary>
    public abstract SqlName QualifiedName { get; }

    /// <summary>The names of the columns that a new row is known by.</summary>
    public abstract IReadOnlyList<string> KeyNames { get; }

    /// <summary>The columns that <c>*</c> stands for, in order.</summary>
    public abstract IReadOnlyList<ColumnInfo> Columns { get; }

    /// <summary>The values that together identify a row. Empty if nothing does, as in a view.</summary>
    public abstract IReadOnlyList<IdentityPart> Identity { get; }

    /// <summary>
    /// A subquery of one row and no columns that fails once this description is out of date. The driver adds it to the FROM clause.
    /// Null if <see cref="ProviderCommand.QueryAsync"/> can tell by other means.
    /// </summary>
    public virtual string? Guard => null;

    /// <summary>An expression that changes whenever the row does. Without one, a cursor compares all of the row's columns.</summary>
    public virtual string? SelectVersion(string qualifier) => null;

    /// <summary>An expression for a value's length in bytes that does not load the value.</summary>
    /// <param name="column">A column that holds its value in the row.</param>
    /// <param name="reference">The SQL that refers to the column.</param>
    public abstract string SelectLength(ColumnInfo column, string reference);

    /// <summary>
    /// An expression that is NULL for NULL, the whole value if it has at most <paramref name="prefetchSize"/> bytes,
    /// and else a short prefix of it, which may be empty or NULL, and for text must be.
    /// </summary>
    public abstract string SelectHead(ColumnInfo column, string reference, int prefetchSize);

    /// <summary>The same, given the table's alias or name. For a row that has no identity, it may select the whole value.</summary>
    public virtual string SelectHead(string qualifier, ColumnInfo column, string reference, int prefetchSize) => SelectHead(column, reference, prefetchSize);
}
