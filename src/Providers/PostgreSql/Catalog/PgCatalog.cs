using System.Collections.Concurrent;
using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>Describes tables. Descriptions outlive pooled connections, and each query checks the ones that it rests on.</summary>
internal sealed class PgCatalog(PgWire wire)
{
    private const int MaxTables = 4096;

    private const string TableSql = """
        SELECT c.oid, n.nspname::text, c.relname::text, c.relkind::text, c.relhassubclass, c.relispartition OR EXISTS (SELECT FROM pg_catalog.pg_inherits WHERE inhrelid = c.oid),
          pg_catalog.has_table_privilege(c.oid, 'SELECT'), pg_catalog.getdatabaseencoding() = 'UTF8' AND pg_catalog.pg_client_encoding() = 'UTF8',
          pg_catalog.format('c.ctid = %L AND c.xmin = %L', c.ctid, c.xmin),
          k.columns, k.indexrelid, (SELECT coalesce(sum(indexrelid::int8), 0)::int8 FROM pg_catalog.pg_index WHERE indrelid = c.oid)
        FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace LEFT JOIN LATERAL
          (SELECT (i.indkey::int2[])[0:i.indnkeyatts - 1] AS columns, i.indexrelid FROM pg_catalog.pg_index i
           WHERE i.indrelid = c.oid AND i.indisunique AND i.indisvalid AND i.indimmediate AND i.indpred IS NULL AND i.indexprs IS NULL
             AND NOT EXISTS (SELECT FROM pg_catalog.pg_attribute a WHERE a.attrelid = c.oid AND a.attnum = ANY ((i.indkey::int2[])[0:i.indnkeyatts - 1])
               AND NOT a.attnotnull)
           ORDER BY i.indisprimary DESC, i.indexrelid LIMIT 1) k ON true
        WHERE c.oid = pg_catalog.to_regclass($1)
        """;

    private const string ColumnsSql = $$"""
        WITH RECURSIVE col AS (
          SELECT attnum, attname, pg_catalog.format_type(atttypid, atttypmod) AS declared, atttypid AS typid,
            ARRAY[NOT attnotnull, attgenerated <> '' OR attidentity = 'a', attidentity <> '' OR EXISTS (SELECT FROM pg_catalog.pg_attrdef
              WHERE adrelid = attrelid AND adnum = attnum AND pg_catalog.pg_get_expr(adbin, adrelid) LIKE 'nextval(%')] AS flags
          FROM pg_catalog.pg_attribute WHERE attrelid = pg_catalog.to_regclass($1) AND attnum > 0 AND NOT attisdropped
          UNION ALL
          SELECT attnum, attname, declared, t.typbasetype, flags FROM col JOIN pg_catalog.pg_type t ON t.oid = typid AND t.typtype = 'd')
        SELECT attnum, attname::text, declared, typid, pg_catalog.format('%s.%I', t.typnamespace::regnamespace, t.typname), flags,
            (SELECT pg_catalog.replace(tgname, '{{PgChunkTables.TriggerPrefix}}', '')::int8 FROM pg_catalog.pg_trigger
             WHERE tgrelid = pg_catalog.to_regclass($1) AND tgattr[0] = attnum AND tgname ~ '^{{PgChunkTables.TriggerPrefix}}[0-9]{1,18}$' LIMIT 1)
        FROM col JOIN pg_catalog.pg_type t ON t.oid = typid AND t.typtype <> 'd' ORDER BY attnum
        """;

    private static readonly ConcurrentDictionary<(string Origin, int Login, SqlName Name), PgTable> Tables = new();

    // The role and search path in the connection string decide what a name means. Two logins with one hash only replan more.
    private int Login => wire.Connection.ConnectionString.GetHashCode(StringComparison.Ordinal);

    private string Origin => field ??= FormattableString.Invariant($"{wire.Connection.Host}:{wire.Connection.Port}/{wire.Connection.Database}");

    /// <summary>Whether an out-of-date description could have caused the error.</summary>
    public static bool MayBeStale(Exception exception) => exception is PostgresException
    {
        SqlState: ['4', '2', ..] or PostgresErrorCodes.DivisionByZero or PostgresErrorCodes.FeatureNotSupported or PostgresErrorCodes.InvalidSchemaName,
    };

    public static bool IsTemporary(string? schema) => schema?.StartsWith("pg_temp_", StringComparison.Ordinal) == true;

    /// <summary>Whether the name still means the table, and no column of it has come, gone or become chunked.</summary>
    public ValueTask<bool> IsCurrentAsync(PgTable table, IoMode io) => wire.QueryAsync(
        PgIo.Command($"SELECT FROM pg_catalog.pg_class c WHERE {table.RowVersion} AND c.oid = pg_catalog.to_regclass($1)", PgIo.Value(table.RequestedName.ToString())),
        reader => reader.ReadAsync(io),
        io);

    /// <summary>Describes the tables afresh, and says whether any has changed.</summary>
    public async ValueTask<bool> RefreshAsync(IReadOnlyList<TableInfo> tables, IoMode io)
    {
        bool changed = false;
        foreach (PgTable table in tables.Cast<PgTable>())
            changed |= (await DescribeAsync(table.RequestedName, fresh: true, io).ConfigureAwait(false))?.Guard != table.Guard;
        return changed;
    }

    public async ValueTask<PgTable?> DescribeAsync(SqlName name, bool fresh, IoMode io)
    {
        if (fresh)
            Tables.TryRemove((Origin, Login, name), out _);
        if (Tables.TryGetValue((Origin, Login, name), out PgTable? table))
            return table;
        NpgsqlBatchCommand[] commands = [PgIo.Command(TableSql, PgIo.Value(name.ToString())), PgIo.Command(ColumnsSql, PgIo.Value(name.ToString()))];
        table = await wire.QueryAsync(commands, reader => ReadAsync(name, reader, io), io).ConfigureAwait(false);
        if (Tables.Count >= MaxTables)
            Tables.Clear();

        // A temporary table belongs to one session, and the server refuses any other that names it.
        return table is null || IsTemporary(table.Name.Schema) ? table : Tables[(Origin, Login, name)] = table;
    }

    private async ValueTask<PgTable?> ReadAsync(SqlName requested, NpgsqlDataReader reader, IoMode io)
    {
        if (!await reader.ReadAsync(io).ConfigureAwait(false))
            return null;
        (uint oid, var name, string kind) = (reader.GetFieldValue<uint>(0), new SqlName(reader.GetString(1), reader.GetString(2)), reader.GetString(3));
        (bool hasChildren, bool isChild, bool canSelect, bool isUtf8) = (reader.GetBoolean(4), reader.GetBoolean(5), reader.GetBoolean(6), reader.GetBoolean(7));
        (string rowVersion, uint? keyIndex, long indexSum) = (reader.GetString(8), reader.GetFieldValue<uint?>(10), reader.GetInt64(11));
        short[] key = reader.IsDBNull(9) ? [] : reader.GetFieldValue<short[]>(9);

        await reader.NextResultAsync(io).ConfigureAwait(false);
        OrderedDictionary<short, PgColumn> columns = [];
        while (await reader.ReadAsync(io).ConfigureAwait(false))
        {
            bool[] flags = reader.GetFieldValue<bool[]>(5);
            columns[reader.GetInt16(0)] = new PgColumn(reader.GetString(1), reader.GetString(2), reader.GetFieldValue<uint>(3), reader.GetString(4))
            {
                IsNullable = flags[0],
                IsReadOnly = flags[1],
                IsAutoIncrement = flags[2],
                ChunkedId = reader.GetFieldValue<long?>(6),
            };
        }

        // A parent's key says nothing about the tables that inherit from it. Locators read system columns, which grants on single columns do not cover.
        bool keyHolds = canSelect && (kind == "p" || (kind == "r" && !hasChildren)) && Array.TrueForAll(key, columns.ContainsKey);
        bool isTraceable = canSelect && kind is "r" or "p";
        var guard = new SchemaGuard(requested, oid, rowVersion, canSelect, isTraceable ? [.. columns.Values] : [], keyHolds ? keyIndex : null, indexSum);
        return new PgTable([.. columns.Values], keyHolds ? [.. key.Select(number => columns[number])] : [], isTraceable, guard.ToSql())
        {
            Origin = Origin,
            RequestedName = requested,
            Name = name,
            Oid = oid,
            RowVersion = rowVersion,
            IsPartitioned = kind == "p",
            IsInHierarchy = hasChildren || isChild,
            HasHeirs = hasChildren && kind == "r",
            IsUtf8 = isUtf8,
        };
    }
}
