namespace LobDriver.Benchmarks;

/// <summary>Every row of the table. To add one, write a <see cref="Row"/> under Rows and list it here.</summary>
internal static class Catalog
{
    public static IReadOnlyList<Entry> Entries { get; } =
    [
        Entry.Timed("stream-bytea", Engine.PostgreSql, database => new StreamBytea(database)),
        Entry.Timed("stream-sqlite", Engine.Sqlite, database => new StreamSqliteBlob(database)),
        Entry.Timed("list-bytea", Engine.PostgreSql, database => new ListRows(database)),
        Entry.Timed("list-sqlite", Engine.Sqlite, database => new ListRows(database)),
        Entry.Timed("compressed-bytea", Engine.PostgreSql, database => new CompressedBytea(database)),
        Entry.Timed("read-large-object", Engine.PostgreSql, database => new LargeObjectReads(database)),
        Entry.Timed("write-large-object", Engine.PostgreSql, database => new LargeObjectWrites(database)),
        Entry.Timed("append-bytea", Engine.PostgreSql, database => new Append(database)),
        Entry.Timed("append-sqlite", Engine.Sqlite, database => new Append(database)),
        Entry.Timed("search-bytea", Engine.PostgreSql, database => new Search(database)),
        Entry.Timed("search-sqlite", Engine.Sqlite, database => new Search(database)),
        Entry.Timed("scan-postgres", Engine.PostgreSql, database => new Scan(database)),
        Entry.Timed("scan-sqlite", Engine.Sqlite, database => new Scan(database)),
        MemoryRow.Create("memory-sqlite", Engine.Sqlite, "blob", 900_000_000),
        MemoryRow.Create("memory-bytea", Engine.PostgreSql, "bytea", 900_000_000),
        MemoryRow.Create("memory-large-object", Engine.PostgreSql, "oid", 5L << 30),
    ];
}
