namespace LobDriver.Benchmarks;

/// <summary>The LobDriver calls that several rows share, in either mode.</summary>
internal static class LobIo
{
    public static async ValueTask<ResultSet> Query(this Io io, Statement statement, string sql) =>
        io.IsAsync ? await statement.ExecuteQueryAsync(sql) : statement.ExecuteQuery(sql);

    /// <summary>Gives the locator in a query's first row, with its statement closed.</summary>
    public static async Task<TLob> SelectBody<TLob>(this Io io, LobConnection connection, string sql = Database.SelectBody)
    {
        await using (io.Own(connection.CreateStatement(), out Statement statement))
        await using (io.Own(await io.Query(statement, sql), out ResultSet rows))
        {
            Expect.That(io.IsAsync ? await rows.NextAsync() : rows.Next(), "the row is missing");
            return (io.IsAsync ? await rows.GetAsync<TLob>(1) : rows.Get<TLob>(1))!;
        }
    }

    public static async Task WithBody(this Io io, LobConnection connection, Func<Blob, Task> work)
    {
        await using (io.Own(await io.SelectBody<Blob>(connection), out Blob body))
            await work(body);
    }

    public static Task StreamBody(this Io io, LobConnection connection, Func<Stream, Task> consume) => io.WithBody(connection, async body =>
    {
        await using (io.Own(io.IsAsync ? await body.GetBinaryStreamAsync() : body.GetBinaryStream(), out Stream stream))
            await consume(stream);
    });
}
