namespace LobDriver.Objects;

/// <summary>The rows of sets and maps.</summary>
internal static class Entries
{
    /// <summary>Adds a set's element, or with a value sets a map's key. Gives true if a row was written.</summary>
    public static async ValueTask<bool> PutAsync(StoreCore core, long owner, object key, object? value, IoMode io)
    {
        object element = StoredValues.Element(key);
        string sql = value is null ? core.Dialect.AddEntrySql : core.Dialect.SetEntrySql;
        string text = value is null ? BodyText.WriteElements(element) : BodyText.WriteElements(element, value);
        return await core.Db.ChangeAsync(sql, io, owner, SortKeys.Unique(element), text).ConfigureAwait(false) > 0;
    }

    public static async ValueTask<bool> RemoveAsync(StoreCore core, long owner, object key, IoMode io) =>
        await core.Db.ChangeAsync($"DELETE FROM {StoreTables.Entries} WHERE owner = ? AND sort = ?", io, owner, SortOf(key)).ConfigureAwait(false) > 0;

    public static async ValueTask<string?> FindAsync(StoreCore core, long owner, object key, IoMode io) =>
        (await core.Db.QueryAsync($"SELECT value FROM {StoreTables.Entries} WHERE owner = ? AND sort = ?", row => row.GetString(1), io, owner, SortOf(key)).ConfigureAwait(false)).FirstOrDefault();

    private static byte[] SortOf(object key) => SortKeys.Unique(StoredValues.Element(key));
}
