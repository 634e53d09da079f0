namespace LobDriver.Objects;

/// <summary>Copies a store's rows under one snapshot. That works between any two databases, and leaves their other tables out.</summary>
internal static class StoreBackup
{
    private static readonly Table[] Tables =
    [
        new(StoreTables.Names, ["id"], ["parent", "name"], [0L]),
        new(StoreTables.Objects, ["id"], ["extent", "version", "body"], [0L]),
        new(StoreTables.Index, ["attribute", "sort", "object"], [], [0L, Array.Empty<byte>(), 0L]),
        new(StoreTables.Items, ["owner", "place"], ["value"], [0L, 0L]),
        new(StoreTables.Entries, ["owner", "sort"], ["value"], [0L, Array.Empty<byte>()]),
    ];

    public static async ValueTask ToFileAsync(StoreCore source, string path, IoMode io)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (Path.Exists(path))
            throw new LobDriverException(LobErrorCode.FileFailed, $"'{path}' exists already, and a backup replaces nothing. Choose another name.");
        string partial = $"{path}.{Guid.NewGuid():N}.partial";
        try
        {
            await CopyAsync(source, await StoreOpener.OpenFileAsync(partial, new(), io).ConfigureAwait(false), io).ConfigureAwait(false);
            File.Move(partial, path);
        }
        catch (IOException failure)
        {
            throw new LobDriverException(LobErrorCode.FileFailed, $"The backup could not be named '{path}': {failure.Message}", failure);
        }
        finally
        {
            if (File.Exists(partial))
                File.Delete(partial);
        }
    }

    public static async ValueTask ToDatabaseAsync(StoreCore source, LobConnection target, IoMode io) =>
        await CopyAsync(source, await StoreOpener.OpenAsync(target, new(), ownsConnection: false, io).ConfigureAwait(false), io).ConfigureAwait(false);

    private static async ValueTask CopyAsync(StoreCore source, StoreCore target, IoMode io)
    {
        try
        {
            await target.WriteAsync(_ => source.SnapshotAsync(mode => CopyRowsAsync(source, target, mode), io), io).ConfigureAwait(false);
        }
        finally
        {
            await target.CloseAsync(io).ConfigureAwait(false);
        }
    }

    private static async ValueTask<bool> CopyRowsAsync(StoreCore source, StoreCore target, IoMode io)
    {
        if (source.Db == target.Db || await target.Db.NumberAsync($"SELECT count(*) FROM {StoreTables.Names}", io).ConfigureAwait(false) > 0)
            throw new InvalidOperationException("The target has a store that has been written to. Use an empty database.");
        await ThrowIfIdsWereGivenAsync(target, io).ConfigureAwait(false);
        foreach (Table table in Tables)
            await CopyTableAsync(source, target, table, io).ConfigureAwait(false);
        await CopyLobsAsync(source, target, io).ConfigureAwait(false);

        // A sequence may serve others even during this transaction.
        await ThrowIfIdsWereGivenAsync(target, io).ConfigureAwait(false);
        long high = await source.Ids.ReadHighAsync(io).ConfigureAwait(false);
        await target.Ids.ReserveAsync(high, io).ConfigureAwait(false);
        return true;
    }

    private static ValueTask CopyTableAsync(StoreCore source, StoreCore target, Table table, IoMode io)
    {
        string[] all = [.. table.Key, .. table.Others];
        string select = $"SELECT {List(all)} FROM {table.Name} WHERE ({List(table.Key)}) > ({Marks(table.Key)}) ORDER BY {List(table.Key)}";
        string insert = $"INSERT INTO {table.Name} ({List(all)}) VALUES ({Marks(all)})";
        Pages<object?[]> rows = source.Reader.Page(select, _ => new([]), table.Start, row => all.Select((_, i) => row.GetObject(i + 1)).ToArray());
        return rows.ForEachPageAsync(page => target.Db.ChangeEachAsync(insert, page, Bind, io), io);

        static string List(string[] columns) => string.Join(", ", columns);

        static string Marks(string[] columns) => string.Join(", ", columns.Select(_ => "?"));
    }

    private static ValueTask CopyLobsAsync(StoreCore source, StoreCore target, IoMode io)
    {
        const string Sql = $"SELECT id, owner, CASE WHEN chars IS NULL THEN 0 ELSE 1 END FROM {StoreTables.Lobs} WHERE id > ? AND owner <> {DroppedLobs.NoOwner} ORDER BY id";
        Pages<(long, long, bool)> lobs = source.Reader.Page(Sql, _ => new([]), [0L], row => (row.GetInt64(1), row.GetInt64(2), row.GetBoolean(3)));
        return lobs.ForEachPageAsync(
            async page =>
            {
                foreach ((long id, long owner, bool isText) in page)
                    await target.Writer.StoreLobAsync(id, owner, new StoredLob(source, id, isText), io).ConfigureAwait(false);
            },
            io);
    }

    private static async ValueTask ThrowIfIdsWereGivenAsync(StoreCore target, IoMode io)
    {
        if (await target.Ids.HasGivenAnyAsync(io).ConfigureAwait(false))
            throw new InvalidOperationException("The target has a store that has given out ids, which the backup's objects may have too. Use an empty database.");
    }

    private static void Bind(PreparedStatement insert, object?[] row)
    {
        for (int i = 0; i < row.Length; i++)
            insert.SetObject(i + 1, row[i]);
    }

    /// <summary>A table, its columns, and a key that is below those of all its rows.</summary>
    private sealed record Table(string Name, string[] Key, string[] Others, object[] Start);
}
