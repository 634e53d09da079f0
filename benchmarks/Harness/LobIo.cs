namespace LobDriver.Benchmarks;

/// <summary>The LobDriver calls that several rows share, in either mode.</summary>
internal static class LobIo
{
    public static async ValueTask<ResultSet> Query(this Io io, Statement statement, string sql) =>
        io.IsAsync ? await statement.ExecuteQueryAsync(sql) : statement.ExecuteQuery(sql);

    /// <summary>Selects the first row's body and hands its locator to the work.</summary>
    public static async Task WithBody(this Io io, LobConnection connection, Func<Blob, Task> work)
    {
        Blob body;
        await using (io.Own(connection.CreateStatement(), out Statement statement))
        await using (io.Own(await io.Query(statement, Database.SelectBody), out ResultSet rows))
        {
            Expect.That(io.IsAsync ? await rows.NextAsync() : rows.Next(), "the row is missing");
            body = (io.IsAsync ? await rows.GetBlobAsync(1) : rows.GetBlob(1))!;
        }

        await using (io.Own(body))
            await work(body);
    }

    public static Task StreamBody(this Io io, LobConnection connection, Func<Stream, Task> consume) => io.WithBody(connection, async body =>
    {
        await using (io.Own(io.IsAsync ? await body.GetBinaryStreamAsync() : body.GetBinaryStream(), out Stream stream))
            await consume(stream);
    });
}
