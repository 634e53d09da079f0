namespace LobDriver.Objects;

/// <summary>A row of the table of objects.</summary>
internal readonly record struct ObjectRow(long Id, long Extent, long Version, string Body)
{
    public static ValueTask InsertAsync(LobConnection db, IEnumerable<ObjectRow> rows, IoMode io) => db.ChangeEachAsync(
        $"INSERT INTO {StoreTables.Objects} (id, extent, version, body) VALUES (?, ?, ?, ?)",
        rows,
        static (insert, row) =>
        {
            insert.SetInt64(1, row.Id);
            insert.SetInt64(2, row.Extent);
            insert.SetInt64(3, row.Version);
            insert.SetString(4, row.Body);
        },
        io);
}
