namespace LobDriver.Conformance;

/// <summary>The calls for batches, several results and routines in the scenario's I/O mode.</summary>
internal static class ExecutionCalls
{
    public static async Task<bool> Execute(this Statement statement, Scenario s, string sql) =>
        s.IsAsync ? await statement.ExecuteAsync(sql, s.Token) : statement.Execute(sql);

    public static async Task<bool> Execute(this PreparedStatement statement, Scenario s) => s.IsAsync ? await statement.ExecuteAsync(s.Token) : statement.Execute();

    public static async Task<bool> GetMoreResults(this StatementBase statement, Scenario s, bool keepCurrent = false) =>
        s.IsAsync ? await statement.GetMoreResultsAsync(keepCurrent, s.Token) : statement.GetMoreResults(keepCurrent);

    /// <summary>Binds the values from parameter 1 on.</summary>
    public static T With<T>(this T statement, params object?[] values)
        where T : PreparedStatement
    {
        foreach (var (index, value) in values.Index())
            statement.SetObject(index + 1, value);
        return statement;
    }

    public static Task AddBatch(this PreparedStatement statement, Scenario s, params object?[] values) =>
        s.Run(statement.With(values).AddBatch, () => statement.AddBatchAsync(s.Token));

    public static async Task<long[]> ExecuteBatch(this StatementBase statement, Scenario s) =>
        s.IsAsync ? await statement.ExecuteBatchAsync(s.Token) : statement.ExecuteBatch();

    public static async Task<ParameterMetaData> GetParameterMetaData(this PreparedStatement statement, Scenario s) =>
        s.IsAsync ? await statement.GetParameterMetaDataAsync(s.Token) : statement.GetParameterMetaData();

    public static async Task<ResultSetMetaData?> GetMetaData(this PreparedStatement statement, Scenario s) =>
        s.IsAsync ? await statement.GetMetaDataAsync(s.Token) : statement.GetMetaData();

    /// <summary>Prepares a call and runs it with these parameters, among which <see cref="Output"/> marks the outputs.</summary>
    public static async Task<CallableStatement> Call(this Scenario s, string sql, params object?[] values)
    {
        var call = s.Db.PrepareCall(sql);
        foreach (var (index, value) in values.Index())
        {
            if (value is Output)
                call.RegisterOutParameter(index + 1);
            if (value is not Output { Input: null })
                call.SetObject(index + 1, (value as Output)?.Input ?? value);
        }

        await call.Execute(s);
        return call;
    }

    /// <summary>The remaining rows, each as its columns' text joined by a bar.</summary>
    public static async Task<List<string>> AsText(this ResultSet? rows, Scenario s)
    {
        Assert.NotNull(rows);
        List<string> lines = [];
        while (await rows.Next(s))
            lines.Add(string.Join('|', Enumerable.Range(1, rows.ColumnCount).Select(column => rows.GetString(column) ?? "NULL")));
        return lines;
    }

    public static async Task<List<string>> QueryText(this Scenario s, string sql) => await (await s.Query(sql)).AsText(s);
}
