using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>What the catalog says of one table or view, read in one round trip.</summary>
internal sealed class TableFacts
{
    /// <summary>A condition that proves, without reading a table, that no column of the database is chunked.</summary>
    public const string NoDriverSchema = "pg_catalog.to_regnamespace('lobdriver') IS NULL";

    private const string TableSql = $"""
        SELECT c.oid, n.nspname::text, c.relname::text, c.relkind::text, c.relhassubclass, c.relispartition OR EXISTS (SELECT FROM pg_catalog.pg_inherits WHERE inhrelid = c.oid),
          pg_catalog.has_table_privilege(c.oid, 'SELECT'), pg_catalog.getdatabaseencoding() = 'UTF8' AND pg_catalog.pg_client_encoding() = 'UTF8',
          pg_catalog.format('c.ctid = %L AND c.xmin = %L', c.ctid, c.xmin),
          (SELECT coalesce(sum(indexrelid::int8), 0)::int8 FROM pg_catalog.pg_index WHERE indrelid = c.oid), c.relrowsecurity,
          ARRAY(SELECT pg_catalog.unnest(conkey) FROM pg_catalog.pg_constraint WHERE conrelid = c.oid AND contype = 'p'),
          {NoDriverSchema}
        FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
        WHERE c.oid = pg_catalog.to_regclass($1)
        """;

    private static readonly string ColumnsSql = FormattableString.Invariant($$"""
        WITH RECURSIVE col AS (
          SELECT attnum, attname, pg_catalog.format_type(atttypid, atttypmod) AS declared, atttypid AS typid,
            ARRAY[NOT attnotnull, attgenerated <> '' OR attidentity = 'a', attidentity <> '' OR EXISTS (SELECT FROM pg_catalog.pg_attrdef
              WHERE adrelid = attrelid AND adnum = attnum AND pg_catalog.pg_get_expr(adbin, adrelid) LIKE 'nextval(%')] AS flags
          FROM pg_catalog.pg_attribute WHERE attrelid = pg_catalog.to_regclass($1) AND attnum > 0 AND NOT attisdropped
          UNION ALL
          SELECT attnum, attname, declared, t.typbasetype, flags FROM col JOIN pg_catalog.pg_type t ON t.oid = typid AND t.typtype = 'd')
        SELECT attnum, attname::text, declared, typid, pg_catalog.format('%s.%I', t.typnamespace::regnamespace, t.typname), flags,
            (SELECT pg_catalog.replace(tgname, '{{ChunkNames.Prefix}}', '')::int8 FROM pg_catalog.pg_trigger
             WHERE tgrelid = pg_catalog.to_regclass($1) AND tgattr[0] = attnum AND tgname ~ '^{{ChunkNames.Prefix}}[0-9]{1,18}$' LIMIT 1),
            t.oid < {{PgTypes.FirstAdded}} AND t.typtype = 'b' AND t.typcategory <> 'A', pg_catalog.has_schema_privilege(t.typnamespace, 'USAGE'),
            t.typcategory = 'S', coalesce(pg_catalog.has_column_privilege(pg_catalog.to_regclass($1), attnum, 'SELECT'), false)
        FROM col JOIN pg_catalog.pg_type t ON t.oid = typid AND t.typtype <> 'd' ORDER BY attnum
        """);

    private TableFacts(NpgsqlDataReader row)
    {
        Oid = row.GetFieldValue<uint>(0);
        Name = new SqlName(row.GetString(1), row.GetString(2));
        IsOrdinary = row.GetString(3) == "r";
        IsPartitioned = row.GetString(3) == "p";
        HasChildren = row.GetBoolean(4);
        IsChild = row.GetBoolean(5);
        CanSelect = row.GetBoolean(6);
        IsUtf8 = row.GetBoolean(7);
        RowVersion = row.GetString(8);
        IndexSum = row.GetInt64(9);
        HasRowSecurity = row.GetBoolean(10);
        PrimaryKey = row.GetFieldValue<short[]>(11);
        LacksDriverSchema = row.GetBoolean(12);
    }

    public uint Oid { get; }

    public SqlName Name { get; }

    public bool IsOrdinary { get; }

    public bool IsPartitioned { get; }

    public bool HasChildren { get; }

    public bool IsChild { get; }

    public bool HasRowSecurity { get; }

    /// <summary>Whether the role may select from the whole table.</summary>
    public bool CanSelect { get; }

    /// <summary>Whether both the database and the connection use UTF-8.</summary>
    public bool IsUtf8 { get; }

    /// <summary>A condition on its catalog row <c>c</c>, which a new column, child, grant or rewrite replaces.</summary>
    public string RowVersion { get; }

    /// <summary>Whether <see cref="NoDriverSchema"/> held.</summary>
    public bool LacksDriverSchema { get; }

    /// <summary>The sum of the OIDs of its indexes, to notice that it has gained a key.</summary>
    public long IndexSum { get; }

    /// <summary>The columns by number.</summary>
    public OrderedDictionary<short, PgColumn> Columns { get; } = [];

    /// <summary>The numbers of the primary key's columns, if it has one.</summary>
    public short[] PrimaryKey { get; }

    public UniqueIndex? Index { get; private set; }

    /// <summary>Whether it has children that, unlike partitions, get neither its triggers nor its key.</summary>
    public bool HasHeirs => HasChildren && IsOrdinary;

    /// <summary>Whether its rows can be found again. Locators read system columns, which grants on single columns do not cover.</summary>
    public bool IsTraceable => CanSelect && (IsOrdinary || IsPartitioned);

    public static ValueTask<TableFacts?> ReadAsync(PgWire wire, SqlName name, IoMode io) => wire.QueryAsync(
        Array.ConvertAll([TableSql, ColumnsSql, UniqueIndex.Sql], sql => PgIo.Command(sql, PgIo.Value(name.ToString()))),
        reader => ReadAsync(reader, io),
        io);

    private static async ValueTask<TableFacts?> ReadAsync(NpgsqlDataReader reader, IoMode io)
    {
        if (!await reader.ReadAsync(io).ConfigureAwait(false))
            return null;
        var facts = new TableFacts(reader);

        await reader.NextResultAsync(io).ConfigureAwait(false);
        while (await reader.ReadAsync(io).ConfigureAwait(false))
            facts.Columns[reader.GetInt16(0)] = ReadColumn(reader);

        // The table may change between the statements.
        await reader.NextResultAsync(io).ConfigureAwait(false);
        UniqueIndex? index = await reader.ReadAsync(io).ConfigureAwait(false) ? UniqueIndex.Read(reader) : null;
        facts.Index = index is not null && index.Columns.All(facts.Columns.ContainsKey) ? index : null;
        return facts;
    }

    private static PgColumn ReadColumn(NpgsqlDataReader row)
    {
        bool[] flags = row.GetFieldValue<bool[]>(5);
        return new PgColumn(row.GetString(1), row.GetString(2), row.GetFieldValue<uint>(3), row.GetString(4))
        {
            IsNullable = flags[0],
            IsReadOnly = flags[1],
            IsAutoIncrement = flags[2],
            ChunkedId = row.GetFieldValue<long?>(6),
            IsBuiltInScalar = row.GetBoolean(7),
            CanNameType = row.GetBoolean(8),
            TakesText = row.GetBoolean(9),
            CanSelect = row.GetBoolean(10),
        };
    }
}
