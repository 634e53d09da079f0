namespace LobDriver.Conformance;

/// <summary>A SQL type, values that it holds, and the setter, updater and getter for them.</summary>
internal sealed record TypeCase(
    Func<Dialect, string> SqlType,
    Type ClrType,
    object[] Values,
    Action<PreparedStatement, int, object> Set,
    Action<ResultSet, ColumnKey, object> Update,
    Func<ResultRow, ColumnKey, object?> Get)
{
    public static TypeCase Of<T>(
        Func<Dialect, string> sqlType,
        Func<PreparedStatement, Action<int, T>> set,
        Func<ResultSet, Action<ColumnKey, T>> update,
        Func<ResultRow, Func<ColumnKey, T?>> get,
        params T[] values) => new(
            sqlType,
            typeof(T),
            [.. values.Cast<object>()],
            (statement, index, value) => set(statement)(index, (T)value),
            (rows, column, value) => update(rows)(column, (T)value),
            (row, column) => get(row)(column));
}
