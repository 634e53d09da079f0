using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>Finds the ordinary columns that could hold a pointer: as text, as bytes, or inside JSON, XML, an array or a row.</summary>
internal static class PointerPlaces
{
    private const string Mark = "lobdriver:1:";

    // JSON, arrays and rows spell a bytea in hexadecimal. XML and most serializers use base 64, perhaps with a line break.
    private const string HexMark = "6c6f626472697665723a313a";
    private const string Base64Mark = "bG9iZHJpdmVyOjE6";
    private const string LineBreak = @"(?:[[:space:]]|[\\\\][rn])";
    private const string Pointer = Mark + "[0-9a-f]{16}(?::[0-8][0-9]{18}){2}";
    private const string Spellings = Pointer + "|" + HexMark + "[0-9a-f]{112}|" + Base64Mark + "(?:[A-Za-z0-9+/]|" + LineBreak + "){75,77}=";

    // A type modifier counts four bytes more than a varchar has room for. Another session's temporary table counts if it has a column like a chunked one.
    private const string Sql = $"""
        WITH chunked AS (
          SELECT a.attrelid, a.attnum, a.attname, a.atttypid FROM pg_catalog.pg_trigger g JOIN pg_catalog.pg_attribute a ON a.attrelid = g.tgrelid AND a.attnum = g.tgattr[0]
          WHERE g.tgname ~ '^{ChunkNames.Prefix}[0-9]+$'),
        places AS (
          SELECT c.oid, n.nspname::text, c.relname::text, a.attname::text, a.attnum, c.relkind = 'p' AS is_partitioned,
            t.typoutput = 'pg_catalog.byteaout'::regproc AS is_bytes, t.typcategory = 'S' AS is_text,
            CASE WHEN pg_catalog.pg_is_other_temp_schema(n.oid) THEN 'it is a temporary table of another session. Wait until that is dropped'
              WHEN c.relispartition THEN 'its table is being detached. Finish that with ALTER TABLE ... DETACH PARTITION ... FINALIZE'
              WHEN NOT pg_catalog.has_schema_privilege(n.oid, 'USAGE') OR NOT pg_catalog.has_column_privilege(c.oid, a.attnum, 'SELECT')
                THEN 'this role may not read it. Use one that may read every table'
              WHEN pg_catalog.row_security_active(c.oid) THEN 'row-level security hides rows. Use a role that bypasses it' END AS obstacle
          FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
            JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped AND a.attlen = -1
            JOIN pg_catalog.pg_type t ON t.oid = a.atttypid
            LEFT JOIN pg_catalog.pg_type element ON element.oid = t.typelem
          WHERE c.relkind IN ('r', 'p', 'm') AND c.relispopulated AND n.nspname NOT IN ('pg_catalog', 'information_schema', 'lobdriver')
            AND (NOT c.relispartition OR c.oid IN (SELECT inhrelid FROM pg_catalog.pg_inherits WHERE inhdetachpending))
            AND (t.typcategory IN ('S', 'C') OR (t.typcategory = 'A' AND coalesce(element.typlen = -1 AND element.typcategory <> 'N', true))
              OR t.typoutput::text ~ '(byteaout|json_out|jsonb_out|xml_out|hstore_out)$')
            AND NOT (t.typcategory = 'S' AND a.atttypmod BETWEEN 0 AND 71)
            AND (c.relispartition OR (c.oid, a.attnum) NOT IN (SELECT attrelid, attnum FROM chunked))
            AND (NOT pg_catalog.pg_is_other_temp_schema(n.oid) OR (a.attname, a.atttypid) IN (SELECT attname, atttypid FROM chunked)))
        SELECT nspname, relname, attname, is_partitioned, is_bytes, is_text, obstacle FROM places
        WHERE obstacle IS NULL OR NOT EXISTS (SELECT FROM pg_catalog.pg_depend WHERE classid = 'pg_catalog.pg_class'::regclass AND objid = places.oid AND deptype = 'e')
        ORDER BY oid, attnum
        """;

    public static ValueTask<List<PointerPlace>> ListAsync(PgWire wire, IoMode io) => wire.ListAsync(PgIo.Command(Sql), Read, io);

    private static PointerPlace Read(NpgsqlDataReader row)
    {
        var table = new SqlName(row.GetString(0), row.GetString(1));
        string column = row.GetString(2);

        // A table that inherits is listed by itself, and a partition is not.
        string source = row.GetBoolean(3) ? $"{table}" : $"ONLY {table}";
        string values = row.GetBoolean(4) ? BytesWithMark(source, SqlSyntax.Quote(column)) : TextWithMark(source, SqlSyntax.Quote(column), isText: row.GetBoolean(5));
        string query = $"""
            SELECT * FROM (
              SELECT CASE pg_catalog.length(spelled) WHEN 68 THEN spelled
                  WHEN 92 THEN pg_catalog.encode(pg_catalog.decode(spelled, 'base64'), 'escape')
                  WHEN 136 THEN pg_catalog.encode(pg_catalog.decode(spelled, 'hex'), 'escape') END AS pointer,
                (pg_catalog.octet_length(value) = 68)::int4 AS is_whole
              FROM ({values}) v, pg_catalog.regexp_matches(value, E'{Spellings}', 'g') found, pg_catalog.regexp_replace(found[1], E'{LineBreak}', '', 'g') spelled
              OFFSET 0) decoded
            WHERE pg_catalog.length(pointer) = 68 AND pointer ~ '{Pointer}'
            """;
        return new PointerPlace(table, column, query, row.IsDBNull(6) ? null : row.GetString(6));
    }

    private static string BytesWithMark(string source, string column)
    {
        string bytes = $"{column}::pg_catalog.bytea";
        return $"""SELECT pg_catalog.encode({bytes}, 'escape') COLLATE "C" AS value FROM {source} WHERE {HasMark(bytes)}""";
    }

    // Unlike a cast, format runs no code that a table's owner could have written.
    private static string TextWithMark(string source, string column, bool isText)
    {
        string text = (isText ? $"{column}::pg_catalog.text" : $"pg_catalog.format('%s', {column})") + " COLLATE \"C\"";
        return $"SELECT {text} AS value FROM {source} WHERE {HasMark(text)}";
    }

    private static string HasMark(string value) => string.Join(" OR ", ((string[])[Mark, HexMark, Base64Mark]).Select(mark => $"position('{mark}' IN ({value})) > 0"));
}
