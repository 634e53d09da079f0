using LobDriver;

namespace FileServer;

/// <summary>Files in a table. Each upload is a new row, so that a row's key is also the version of its content.</summary>
internal sealed class FileStore(LobConnection db)
{
    public async Task CreateAsync(bool onPostgres)
    {
        await db.OpenAsync();
        await using Statement statement = db.CreateStatement();
        await statement.ExecuteUpdateAsync(onPostgres
            ? "create table if not exists served_files (id bigint generated always as identity primary key, name text not null, body oid not null)"
            : "pragma journal_mode = wal; create table if not exists served_files (id integer primary key autoincrement, name text not null, body blob not null)");
        await statement.ExecuteUpdateAsync("create index if not exists served_files_by_name on served_files (name, id)");
        if (onPostgres)
            await db.EnableLargeObjectCleanupAsync("served_files", "body");
    }

    public async Task PutAsync(string name, Stream content, long? length, CancellationToken token)
    {
        await using PreparedStatement insert = await PrepareAsync("insert into served_files (name, body) values (?, ?)", name, token);
        insert.SetBinaryStream(2, content, length);
        await insert.ExecuteUpdateAsync(token);

        await using PreparedStatement prune = db.PrepareStatement("delete from served_files where name = ? and id < (select max(id) from served_files where name = ?)");
        prune.SetString(1, name);
        prune.SetString(2, name);
        await prune.ExecuteUpdateAsync(CancellationToken.None);
    }

    /// <summary>Opens the latest content of a file. The stream reads from the database until the request ends.</summary>
    public async Task<(long Version, Stream Content)?> OpenAsync(string name, CancellationToken token)
    {
        await using PreparedStatement select = await PrepareAsync("select id, body from served_files where name = ? order by id desc limit 1", name, token);
        await using ResultSet rows = await select.ExecuteQueryAsync(token);
        return await rows.NextAsync(token) ? (rows.GetInt64("id"), (await rows.GetBinaryStreamAsync("body", token))!) : null;
    }

    public async Task<bool> DeleteAsync(string name, CancellationToken token)
    {
        await using PreparedStatement delete = await PrepareAsync("delete from served_files where name = ?", name, token);
        return await delete.ExecuteUpdateAsync(token) > 0;
    }

    private async Task<PreparedStatement> PrepareAsync(string sql, string name, CancellationToken token)
    {
        await db.OpenAsync(token);
        PreparedStatement statement = db.PrepareStatement(sql);
        statement.SetString(1, name);
        return statement;
    }
}
