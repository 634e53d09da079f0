using LobDriver.Providers;

namespace LobDriver.Sqlite;

internal sealed class SqliteRowHandle(SqliteCatalog catalog, RowIdWatch rowIds, SqliteTable table, SqlValue[] identity, RowIdStamp? stamp) : RowHandle
{
    private readonly bool _byRowId = table.UsesRowIds && (table.KeyCount == 0 || Array.Exists(identity, part => part.IsNull));

    public override string LockClause => "";

    public override string Condition(string qualifier, ICollection<SqlValue> values)
    {
        foreach (SqlValue value in _byRowId ? identity.AsSpan(^1) : identity.AsSpan(0, table.KeyCount))
            values.Add(value);
        return _byRowId
            ? $"{qualifier}.{table.RowId} = ?"
            : string.Join(" AND ", table.Key.Select(part => $"{qualifier}.{part.Column.Quoted} = ? COLLATE {SqlSyntax.Quote(part.Collation)}"));
    }

    public override bool IsCertain(IoMode io)
    {
        if (!_byRowId || stamp is null)
            return true;
        using SchemaPin pin = catalog.Pin(table.Schema, io);
        return rowIds.IsSameRow(table, identity[^1].As<long>(), stamp, io);
    }

    public override bool KeepsIdentity(IReadOnlyCollection<ColumnInfo> assigned) => !table.Key.Any(part => part.Column.IsReadOnly || assigned.Contains(part.Column));

    public override void BeforeUpdate()
    {
        if (table.UsesRowIds)
            rowIds.BeginOwnUpdate(table, identity[^1].As<long>());
    }

    public override void AfterUpdate(SqlValue[]? identity) => rowIds.EndOwnUpdate(changed: identity is not null);
}
