using LobDriver.Providers;
using SQLitePCL;

namespace LobDriver.Sqlite;

/// <summary>The rows of some tables that the update hook reports until this is disposed. Whoever uses them checks their number, since the hook may have been lost.</summary>
internal sealed class WrittenRows : IDisposable
{
    private readonly UpdateHook _hook;
    private readonly Dictionary<SqlName, List<long>> _rowIds;
    private readonly bool _countsUpdates;

    public WrittenRows(UpdateHook hook, IEnumerable<SqliteTable> tables, bool countsUpdates)
    {
        _hook = hook;
        _rowIds = tables.Select(table => table.QualifiedName).Distinct().ToDictionary(name => name, _ => new List<long>());
        _countsUpdates = countsUpdates;
        hook.Add(Record);
    }

    public List<long> Of(SqliteTable table) => _hook.IsHeld ? _rowIds[table.QualifiedName] : [];

    public void Dispose() => _hook.Remove(Record);

    private void Record(int operation, utf8z schema, string table, long rowId)
    {
        if (operation == raw.SQLITE_INSERT || (_countsUpdates && operation == raw.SQLITE_UPDATE))
            _rowIds.GetValueOrDefault(new SqlName(schema.utf8_to_string(), table))?.Add(rowId);
    }
}
