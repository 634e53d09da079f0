using LobDriver.Catalog;
using LobDriver.Providers;

namespace LobDriver.Caches;

/// <summary>The primary and foreign keys of tables, until this connection changes the schema or a table's description does.</summary>
internal sealed class KeyCache
{
    private const int MaxTables = 256;

    private readonly Dictionary<TableInfo, TableKeys> _tables = [];
    private long _schemaEpoch;

    public TableKeys? Find(TableInfo table, long schemaEpoch)
    {
        if (_schemaEpoch != schemaEpoch || _tables.Count == MaxTables)
            _tables.Clear();
        _schemaEpoch = schemaEpoch;
        return _tables.GetValueOrDefault(table);
    }

    public void Keep(TableInfo table, TableKeys keys) => _tables[table] = keys;
}
