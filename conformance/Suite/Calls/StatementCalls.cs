namespace LobDriver.Conformance;

/// <summary>The calls of statements and result sets in the scenario's I/O mode.</summary>
internal static class StatementCalls
{
    public static async Task<ResultSet> ExecuteQuery(this Statement statement, Scenario s, string sql) =>
        s.IsAsync ? await statement.ExecuteQueryAsync(sql, s.Token) : statement.ExecuteQuery(sql);

    public static async Task<long> ExecuteUpdate(this Statement statement, Scenario s, string sql) =>
        s.IsAsync ? await statement.ExecuteUpdateAsync(sql, s.Token) : statement.ExecuteUpdate(sql);

    public static async Task<ResultSet> ExecuteQuery(this PreparedStatement statement, Scenario s) =>
        s.IsAsync ? await statement.ExecuteQueryAsync(s.Token) : statement.ExecuteQuery();

    public static async Task<long> ExecuteUpdate(this PreparedStatement statement, Scenario s) =>
        s.IsAsync ? await statement.ExecuteUpdateAsync(s.Token) : statement.ExecuteUpdate();

    public static async Task<bool> Next(this ResultSet rows, Scenario s) => s.IsAsync ? await rows.NextAsync(s.Token) : rows.Next();

    public static async Task<string?> GetString(this ResultSet rows, Scenario s, int column) =>
        s.IsAsync ? await rows.GetStringAsync(column, s.Token) : rows.GetString(column);

    public static async Task<byte[]?> GetBytes(this ResultSet rows, Scenario s, int column) =>
        s.IsAsync ? await rows.GetBytesAsync(column, s.Token) : rows.GetBytes(column);

    public static async Task<Blob?> GetBlob(this ResultSet rows, Scenario s, int column) =>
        s.IsAsync ? await rows.GetBlobAsync(column, s.Token) : rows.GetBlob(column);

    public static async Task<Blob> RequireBlob(this ResultSet rows, Scenario s, int column)
    {
        var blob = await rows.GetBlob(s, column);
        Assert.NotNull(blob);
        return blob;
    }

    public static string[] Labels(this ResultSet rows) => [.. Enumerable.Range(1, rows.ColumnCount).Select(rows.GetColumnLabel)];
}
