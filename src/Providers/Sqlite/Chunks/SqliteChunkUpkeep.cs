using System.Text;
using LobDriver.Providers;
using static System.FormattableString;

namespace LobDriver.Sqlite;

/// <summary>SQLite's part in verifying, vacuuming and upgrading the chunk tables of one attached database.</summary>
internal sealed class SqliteChunkUpkeep(SqliteChunkTables tables, SqliteDatabase database, SchemaEditor editor, string schema) : ChunkUpkeep
{
    private const string Mark = "lobdriver:1:";
    private const int MaxKeyIdBytes = 64;

    // A column of any type can hold anything. A virtual table keeps its content in shadow tables, and a virtual column has none.
    private static readonly string PlacesSql = $"""
        SELECT t.name, c.name FROM pragma_table_list() t CROSS JOIN pragma_table_xinfo(t.name, t.schema) c
        WHERE t.schema = ?1 AND t.type IN ('table', 'shadow') AND {SqliteCatalogQueries.IsUsers("t.name")} AND c.hidden <> 2 AND NOT EXISTS (
          SELECT 1 FROM pragma_index_list(t.name, t.schema) l CROSS JOIN pragma_index_info(l.name, t.schema) x WHERE l.name GLOB '{ChunkNames.Prefix}[1-9]*' AND x.name = c.name)
        ORDER BY t.name, c.cid
        """;

    private static readonly string PointerGlob = $"{Mark}{Repeat("[0-9a-f]", 16)}:[0-8]{Repeat("[0-9]", 18)}:[0-8]{Repeat("[0-9]", 18)}";

    // The place of a byte in this blob is its value.
    private static readonly string ByteValues = Convert.ToHexString([.. Enumerable.Range(1, MaxKeyIdBytes).Select(value => (byte)value)]);

    public override async ValueTask<bool> TryUpgradeAsync(IReadOnlyList<(TableInfo Table, ColumnInfo Column)> columns, IoMode io)
    {
        editor.CompleteTables(io);
        await tables.ReattachAsync(columns, io).ConfigureAwait(false);
        return true;
    }

    public override ValueTask<IReadOnlyList<PointerPlace>> ListPlacesAsync(IoMode io)
    {
        Encoding encoding = tables.PointerEncoding;
        List<PointerPlace> places = [];
        using SqliteRun run = database.Start(PlacesSql, io, SqlValue.From(schema));
        while (run.Step())
        {
            (var table, string column) = (new SqlName(schema, run.Text(0)!), run.Text(1)!);
            places.Add(new PointerPlace(table, column, Search(table, column, encoding), obstacle: null));
        }

        return new(places);
    }

    public override ValueTask<IReadOnlyList<(SqlName Table, string Column)>> ListLapsesAsync(IoMode io)
    {
        string master = $"{SqlSyntax.Quote(schema)}.sqlite_master";
        string sql = Invariant($"""
            SELECT i.tbl_name, x.name FROM {master} i CROSS JOIN pragma_index_info(i.name, ?1) x WHERE i.type = 'index' AND i.name GLOB '{ChunkNames.Prefix}[1-9]*'
              AND (SELECT count(*) FROM {master} t WHERE t.type = 'trigger' AND t.name GLOB i.name || '_*') <> {ColumnTriggers.Count}
            """);
        List<(SqlName, string)> lapses = [];
        using SqliteRun run = database.Start(sql, io, SqlValue.From(schema));
        while (run.Step())
            lapses.Add((new SqlName(schema, run.Text(0)!), run.Text(1)!));
        return new(lapses);
    }

    // A scope has the only write lock.
    public override ValueTask<ChunkClock> ReadClockAsync(IoMode io)
    {
        using SqliteRun run = database.Start($"SELECT {StoreTriggers.Now}", io);
        run.Step();
        return new(new ChunkClock(run.Integer(0), latestTransaction: 0, oldestTransaction: long.MaxValue));
    }

    public override string KeyIdOf(string data) => $"coalesce(substr({data}, 13, instr(x'{ByteValues}', substr({data}, 12, 1))), x'')";

    private static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));

    /// <summary>Looks for pointers as they are, and in hexadecimal.</summary>
    private static string Search(SqlName table, string column, Encoding encoding)
    {
        string bytes = $"CAST(source.{SqlSyntax.Quote(column)} AS BLOB)";
        byte[] mark = encoding.GetBytes(Mark);
        int pointerBytes = SqliteChunkTables.PointerLength * encoding.GetByteCount("0");
        string plain = Pieces(mark, pointerBytes, piece => piece);
        string upper = InHex(Convert.ToHexString(mark));
        string lower = InHex(Convert.ToHexStringLower(mark));
        return $"SELECT * FROM ({plain} UNION ALL {upper} UNION ALL {lower}) WHERE pointer GLOB '{PointerGlob}'";

        string InHex(string opening) => Pieces(encoding.GetBytes(opening), 2 * encoding.GetByteCount("0") * pointerBytes, piece => $"CAST(unhex({piece}) AS TEXT)");

        // SQL has no other way to split a value in one pass, and text would end at a NUL.
        string Pieces(byte[] opening, int length, Func<string, string> decode)
        {
            string hex = Convert.ToHexString(opening);
            string piece = Invariant($"CAST(unhex(substr(piece.value, 1, {2 * length})) AS TEXT)");
            return Invariant($"""
                SELECT {decode(piece)} AS pointer, length({bytes}) = {pointerBytes} AS is_whole
                FROM {table} source CROSS JOIN json_each('["' || replace(hex({bytes}), '{hex}', '","{hex}') || '"]') piece WHERE instr({bytes}, x'{hex}')
                """);
        }
    }
}
