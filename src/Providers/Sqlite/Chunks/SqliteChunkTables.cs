using System.Text;
using LobDriver.Providers;
using static System.FormattableString;

namespace LobDriver.Sqlite;

/// <summary>The chunk tables of one attached database. Each has its own, since a trigger cannot reach another.</summary>
internal sealed class SqliteChunkTables(SqliteDatabase database, SqliteCatalog catalog, OpenViews views, string schema) : ChunkTables
{
    public const int PointerLength = 68;

    private readonly string _schema = SqlSyntax.Quote(schema);
    private readonly SchemaEditor _editor = new(database, views, schema);
    private RetainingRoute? _route;

    public override ChunkUpkeep Upkeep => field ??= new SqliteChunkUpkeep(this, database, _editor, schema);

    public override Encoding PointerEncoding => catalog.TextEncoding;

    public override int ReadAhead => 1 << 20;

    public override string ChildrenQuery => $"SELECT json_extract(value, '$[0]') AS lob, json_extract(value, '$[1]') AS chunk FROM {NameOf("links")}, json_each(children)";

    private string ReadSql => field ??= $"SELECT data FROM {NameOf("chunks")} WHERE lob = ?1 AND chunk = ?2";

    public override ChunkRoute? GetRoute(int version, long route) => version == 1 ? null : _route ??= new RetainingRoute(this, schema);

    public override SqlName NameOf(string table) => new(schema, $"lobdriver_{table}");

    // A STRICT table takes no CLOB.
    public override string InlineType(bool isText) => isText ? "TEXT" : "BLOB";

    public override string PointersQuery(TableInfo table, ColumnInfo column, string prefix) =>
        $"SELECT * FROM (WITH keys (lob, chunk) AS (SELECT {ChunkSchema.KeyIn("pointer")} FROM ({Pointers(table, column, prefix)})) SELECT * FROM keys)";

    public override ValueTask<bool> ExistAsync(IoMode io) => new(catalog.Describe(NameOf("store"), io) is not null);

    public override async ValueTask<bool> CreateAsync(int partitions, IoMode io)
    {
        if (partitions > 1)
            throw new NotSupportedException("SQLite has no partitions.");
        if (await ExistAsync(io).ConfigureAwait(false))
            return false;
        _editor.RunOnce(ChunkSchema.Tables(_schema), io);
        _editor.CompleteTables(io);
        return true;
    }

    public override ValueTask ReadAsync(IReadOnlyList<ChunkKey> keys, Action<int, ReadOnlySpan<byte>> sink, IoMode io)
    {
        using SchemaPin pin = keys.Count > 1 ? catalog.Pin(schema, io) : default;
        for (int i = 0; i < keys.Count; i++)
        {
            io.ThrowIfCancelled();
            using SqliteRun run = database.Start(ReadSql, io, SqlValue.From(keys[i].Lob), SqlValue.From(keys[i].Chunk));
            if (run.Step())
                sink(i, run.Statement.GetBlob(0));
        }

        return default;
    }

    public override ValueTask AddAsync(IReadOnlyList<NewChunk> chunks, IoMode io)
    {
        var lastRowId = new LastRowIdKeeper(database, NameOf("chunks"));
        string addNode = $"INSERT INTO {NameOf("nodes")} (lob, chunk, refs, height) VALUES (?1, ?2, 1, ?3)", addData = $"INSERT INTO {NameOf("chunks")} VALUES (?1, ?2, ?3)";
        foreach (NewChunk chunk in chunks)
        {
            (SqlValue lob, SqlValue number) = (SqlValue.From(chunk.Key.Lob), SqlValue.From(chunk.Key.Chunk));
            if (chunk.Key.Lob < 0 && TryHold(chunk.Key, io))
                continue;
            using (SqliteRun node = database.Start(addNode, io, lob, number, SqlValue.From(chunk.Height)))
                node.Step();

            if (chunk.Children is not null)
            {
                using SqliteRun links = database.Start($"INSERT INTO {NameOf("links")} VALUES (?1, ?2, ?3)", io, lob, number, SqlValue.From(chunk.Children));
                links.Step();
            }
            using SqliteRun data = database.Start(addData, io, lob, number);
            data.Statement.BindBlob(3, chunk.Data.Span);
            data.Step();
        }

        lastRowId.Restore(io);
        return default;
    }

    public override ValueTask<bool> TryHoldAsync(ChunkKey key, IoMode io) => new(TryHold(key, io));

    public override ValueTask AdjustAsync(string changes, IoMode io)
    {
        Adjust(changes, moreAssignments: "", io);
        return default;
    }

    public void Adjust(string changes, string moreAssignments, IoMode io)
    {
        const string Changes = "SELECT value ->> 0 AS a, value ->> 1 AS b, value ->> 2 AS delta FROM json_each(?1)";
        string sql = $"UPDATE {NameOf("nodes")} SET refs = refs + c.delta{moreAssignments} FROM ({Changes}) c WHERE lob = c.a AND chunk = c.b";
        using SqliteRun run = database.Start(sql, io, SqlValue.From(changes));
        run.Step();
    }

    public override ValueTask BeforeConvertingAsync(TableInfo table, ColumnInfo column, IoMode io)
    {
        if (column.ChunkedId is null && FindObstacle((SqliteTable)table, (SqliteColumn)column, io) is { } obstacle)
            throw new InvalidOperationException($"Column {table.QualifiedName.Name}.{column.Name} cannot be changed, because {obstacle}.");
        return default;
    }

    public override ValueTask AttachAsync(TableInfo table, ColumnInfo column, long id, bool isEncrypted, IoMode io)
    {
        (var described, string name) = ((SqliteTable)table, SqlSyntax.Quote(column.Name));
        _editor.RunOnce([Invariant($"CREATE INDEX IF NOT EXISTS {_schema}.{ChunkNames.Prefix}{id} ON {SqlSyntax.Quote(described.Name)} ({name}) WHERE length({name}) = {LengthIn(column)}")], io);
        _editor.RenewTriggers(new ColumnTriggers(described, column, id, LengthIn(column)).Define(UniqueKeys(described, io), isEncrypted), io);
        string holdAll = Invariant($"""
            INSERT INTO {NameOf("holders")} SELECT {id}, pointer, 0 FROM ({Pointers(table, column, "lobdriver:")})
            WHERE pointer NOT IN (SELECT pointer FROM {NameOf("holders")} WHERE holder = {id})
            """);
        _editor.RunOnce([holdAll], io);
        return default;
    }

    public override ValueTask DetachAsync(TableInfo table, ColumnInfo column, IoMode io)
    {
        long id = column.ChunkedId!.Value;
        _editor.RunOnce([.. ColumnTriggers.Names(id).Select(name => $"DROP TRIGGER IF EXISTS {_schema}.{name}"), Invariant($"DROP INDEX {_schema}.{ChunkNames.Prefix}{id}"), Invariant($"DELETE FROM {NameOf("holders")} WHERE holder = {id}")], io);
        return default;
    }

    public override ValueTask<IReadOnlyList<SqlName>> ListTablesAsync(bool chunkedOnly, IoMode io)
    {
        List<SqlName> names = [];
        using SqliteRun run = database.Start(
            $"SELECT DISTINCT tbl_name FROM {_schema}.sqlite_master WHERE {(chunkedOnly ? $"type = 'index' AND name GLOB '{ChunkNames.Prefix}*'" : $"type = 'table' AND {SqliteCatalogQueries.IsUsers("name")}")}", io);
        while (run.Step())
            names.Add(new SqlName(schema, run.Text(0)!));
        return new(names);
    }

    // The holders are set afresh with the counts out of the way, so that nothing is freed by it. New unique keys reach the triggers.
    public override async ValueTask RenewAsync(IReadOnlyList<(TableInfo Table, ColumnInfo Column)> columns, Func<ValueTask> recount, IoMode io)
    {
        SqlName holders = NameOf("holders");
        _editor.RunOnce([$"UPDATE {NameOf("nodes")} SET refs = refs + (1 << 32) WHERE (lob, chunk) IN (SELECT {ChunkSchema.KeyIn("pointer")} FROM {holders})", $"DELETE FROM {holders} WHERE 1"], io);
        await ReattachAsync(columns, io).ConfigureAwait(false);
        await recount().ConfigureAwait(false);
    }

    public async ValueTask ReattachAsync(IReadOnlyList<(TableInfo Table, ColumnInfo Column)> columns, IoMode io)
    {
        foreach ((TableInfo table, ColumnInfo column) in columns)
            await AttachAsync(table, column, column.ChunkedId!.Value, IsEncrypted(column.ChunkedId.Value, io), io).ConfigureAwait(false);
    }

    private string? FindObstacle(SqliteTable table, SqliteColumn column, IoMode io)
    {
        if (column.HasDependent(table, database, io))
            return "an index, a check, a foreign key or a generated column would see only pointers. Drop it first";

        string type = InlineType(column.Kind != LobColumnKind.Binary).ToLowerInvariant();
        bool hasOtherTypes = _editor.Exists($"SELECT 1 FROM {table.QualifiedName} WHERE typeof({column.Quoted}) NOT IN ('null', '{type}')", io);
        return hasOtherTypes ? $"some of its values are not of the type {type}. Cast them first" : null;
    }

    private bool IsEncrypted(long id, IoMode io) => _editor.Exists($"SELECT 1 FROM {NameOf("columns")} WHERE id = ?1 AND key_id IS NOT NULL", io, SqlValue.From(id));

    private int LengthIn(ColumnInfo column) => column.Kind == LobColumnKind.Binary && PointerEncoding is not UTF8Encoding ? 2 * PointerLength : PointerLength;

    private string Pointers(TableInfo table, ColumnInfo column, string prefix) =>
        $"SELECT DISTINCT {SqlSyntax.Quote(column.Name)} AS pointer FROM {table.QualifiedName} WHERE {ChunkSchema.IsPointer(SqlSyntax.Quote(column.Name), LengthIn(column), prefix.TrimEnd(':'))}";

    private bool TryHold(ChunkKey key, IoMode io)
    {
        using SqliteRun run = database.Start($"UPDATE {NameOf("nodes")} SET refs = refs + 1 WHERE lob = ?1 AND chunk = ?2", io, SqlValue.From(key.Lob), SqlValue.From(key.Chunk));
        run.Step();
        return database.Changes == 1;
    }

    /// <summary>A key on expressions cannot be told, and is left to a vacuum.</summary>
    private List<(string Column, string Collation)[]> UniqueKeys(SqliteTable table, IoMode io)
    {
        const string Sql = """SELECT l.name, x.name, x.coll FROM pragma_index_list(?1, ?2) l, pragma_index_xinfo(l.name, ?2) x WHERE l."unique" AND x.key ORDER BY l.name, x.seqno""";
        List<(string Index, string? Column, string Collation)> parts = table.RowId is { } rowId ? [("", rowId, "BINARY")] : [];
        using SqliteRun run = database.Start(Sql, io, SqlValue.From(table.Name), SqlValue.From(schema));
        while (run.Step())
            parts.Add((run.Text(0)!, run.Text(1) is { } name ? SqlSyntax.Quote(name) : null, SqlSyntax.Quote(run.Text(2)!)));

        return [.. parts.GroupBy(part => part.Index).Where(key => key.All(part => part.Column is not null)).Select(key => key.Select(part => (part.Column!, part.Collation)).ToArray())];
    }
}
