using System.Data;

namespace LobDriver.Objects;

/// <summary>Runs statements in either I/O mode.</summary>
internal static class Sql
{
    public static ValueTask<long> ChangeAsync(this LobConnection db, string sql, IoMode io, params object?[] values) =>
        UsingAsync(db.PrepareStatement(sql), values, statement => statement.UpdateAsync(io), io);

    /// <summary>Gives what a function makes of each row. Values come whole with their rows.</summary>
    public static ValueTask<List<T>> QueryAsync<T>(this LobConnection db, string sql, Func<ResultSet, T> read, IoMode io, params object?[] values) =>
        db.WithRowsAsync(
            sql,
            values,
            LobFetchMode.Snapshot,
            default,
            async rows =>
            {
                List<T> all = [];
                while (await rows.NextAsync(io).ConfigureAwait(false))
                    all.Add(read(rows));
                return all;
            },
            io);

    /// <summary>Gives the number in a query's first row, or null.</summary>
    public static async ValueTask<long?> NumberAsync(this LobConnection db, string sql, IoMode io, params object?[] values) =>
        (await db.QueryAsync(sql, row => row.Get<long?>(1), io, values).ConfigureAwait(false)).FirstOrDefault();

    public static ValueTask<T> WithRowsAsync<T>(
        this LobConnection db, string sql, IReadOnlyList<object?> values, LobFetchMode mode, ResultSetConcurrency concurrency, Func<ResultSet, ValueTask<T>> work, IoMode io)
    {
        PreparedStatement query = db.PrepareStatement(sql, concurrency: concurrency);
        query.FetchMode = mode;
        return UsingAsync(query, values, async statement => await work(await statement.QueryAsync(io).ConfigureAwait(false)).ConfigureAwait(false), io);
    }

    /// <summary>Runs one statement for each item, in a batch, inside work that is all or nothing.</summary>
    public static async ValueTask ChangeEachAsync<T>(this LobConnection db, string sql, IEnumerable<T> items, Action<PreparedStatement, T> bind, IoMode io) =>
        await UsingAsync(
            db.PrepareStatement(sql),
            [],
            async statement =>
            {
                foreach (T item in items)
                {
                    bind(statement, item);
                    await statement.AddBatchAsync(io).ConfigureAwait(false);
                }

                return await statement.ExecuteBatchInScopeAsync(io).ConfigureAwait(false);
            },
            io).ConfigureAwait(false);

    /// <summary>Runs work that is all or nothing.</summary>
    public static async ValueTask<T> InScopeAsync<T>(this LobConnection db, Func<ValueTask<T>> work, IoMode io, IsolationLevel isolation = IsolationLevel.Unspecified)
    {
        WorkScope scope = await WorkScope.BeginAsync(db, isolation, io).ConfigureAwait(false);
        return await scope.RunAsync(work, io).ConfigureAwait(false);
    }

    private static async ValueTask<T> UsingAsync<T>(PreparedStatement statement, IReadOnlyList<object?> values, Func<PreparedStatement, ValueTask<T>> work, IoMode io)
    {
        try
        {
            for (int i = 0; i < values.Count; i++)
                statement.SetObject(i + 1, values[i]);
            return await work(statement).ConfigureAwait(false);
        }
        finally
        {
            await io.DisposeAsync(statement).ConfigureAwait(false);
        }
    }
}
