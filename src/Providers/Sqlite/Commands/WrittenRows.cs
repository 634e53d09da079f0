using LobDriver.Providers;
using SQLitePCL;

namespace LobDriver.Sqlite;

/// <summary>
/// The rows that the update hook reported during a statement's first step, in which SQLite makes all of its changes.
/// Whoever uses them checks their number, since the hook may have been lost.
/// </summary>
internal sealed class WrittenRows(IEnumerable<SqliteTable> tables, bool countsUpdates)
{
    // By name, because a table's description can refer to the connection, which a listener must not.
    private readonly Dictionary<SqlName, List<long>> _rowIds = tables.Select(table => table.QualifiedName).Distinct().ToDictionary(name => name, _ => new List<long>());

    public List<long> Of(SqliteTable table) => _rowIds[table.QualifiedName];

    public bool Step(SqliteStatement statement, UpdateHook hook, IoMode io)
    {
        hook.Add(Record);
        try
        {
            bool hasRow = statement.Step(io);
            if (!hook.IsHeld)
                Forget();
            return hasRow;
        }
        finally
        {
            hook.Remove(Record);
        }
    }

    private void Record(int operation, utf8z schema, string table, long rowId)
    {
        if (operation == raw.SQLITE_INSERT || (countsUpdates && operation == raw.SQLITE_UPDATE))
            _rowIds.GetValueOrDefault(new SqlName(schema.utf8_to_string(), table))?.Add(rowId);
    }

    private void Forget()
    {
        foreach (List<long> rowIds in _rowIds.Values)
            rowIds.Clear();
    }
}
