namespace LobDriver.Conformance;

/// <summary>The calls that move a result set and change its rows, in the scenario's I/O mode.</summary>
internal static class CursorCalls
{
    public static Task<bool> Previous(this ResultSet rows, Scenario s) => s.Get(rows.Previous, () => rows.PreviousAsync(s.Token));

    public static Task<bool> First(this ResultSet rows, Scenario s) => s.Get(rows.First, () => rows.FirstAsync(s.Token));

    public static Task<bool> Last(this ResultSet rows, Scenario s) => s.Get(rows.Last, () => rows.LastAsync(s.Token));

    public static Task<bool> Absolute(this ResultSet rows, Scenario s, long row) => s.Get(() => rows.Absolute(row), () => rows.AbsoluteAsync(row, s.Token));

    public static Task<bool> Relative(this ResultSet rows, Scenario s, long by) => s.Get(() => rows.Relative(by), () => rows.RelativeAsync(by, s.Token));

    public static Task BeforeFirst(this ResultSet rows, Scenario s) => s.Run(rows.BeforeFirst, () => rows.BeforeFirstAsync(s.Token));

    public static Task AfterLast(this ResultSet rows, Scenario s) => s.Run(rows.AfterLast, () => rows.AfterLastAsync(s.Token));

    public static Task<int> Next(this ResultSet rows, Scenario s, int count) => s.Get(() => rows.Next(count), () => rows.NextAsync(count, s.Token));

    public static Task UpdateRow(this ResultSet rows, Scenario s) => s.Run(rows.UpdateRow, () => rows.UpdateRowAsync(s.Token));

    public static Task InsertRow(this ResultSet rows, Scenario s) => s.Run(rows.InsertRow, () => rows.InsertRowAsync(s.Token));

    public static Task DeleteRow(this ResultSet rows, Scenario s) => s.Run(rows.DeleteRow, () => rows.DeleteRowAsync(s.Token));

    public static Task RefreshRow(this ResultSet rows, Scenario s) => s.Run(rows.RefreshRow, () => rows.RefreshRowAsync(s.Token));

    public static Task<T?> Get<T>(this ResultSet rows, Scenario s, ColumnKey column) => s.Get(() => rows.Get<T>(column), () => rows.GetAsync<T>(column, s.Token));

    public static Task<object?> GetObject(this ResultSet rows, Scenario s, ColumnKey column, Type type) =>
        s.Get(() => rows.GetObject(column, type), () => rows.GetObjectAsync(column, type, s.Token));
}
