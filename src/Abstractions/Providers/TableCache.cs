namespace LobDriver.Providers;

/// <summary>
/// Descriptions of tables, by the name that was asked for. All connections of one <see cref="LobProvider.IdentifyLogin"/> share them,
/// and the plans of queries on them. It is safe for any number of threads, and may forget a description at any time.
/// </summary>
/// <remarks>Keep only a description that is immutable, holds nothing of its connection, and is checked by each query that rests on it.</remarks>
public sealed class TableCache
{
    private const int MaxTables = 4096;

    private readonly BoundedCache<SqlName, TableInfo> _tables = new(MaxTables);

    internal TableCache()
    {
    }

    /// <summary>Gives the description that is kept for a name, or null.</summary>
    public TableInfo? Find(SqlName name) => _tables.Find(name);

    /// <summary>Keeps a description, in place of any other for the name.</summary>
    public void Keep(SqlName name, TableInfo table)
    {
        ArgumentNullException.ThrowIfNull(table);
        _tables.Keep(name, table);
    }

    /// <summary>Forgets the description of a name.</summary>
    public void Forget(SqlName name) => _tables.Forget(name);
}
