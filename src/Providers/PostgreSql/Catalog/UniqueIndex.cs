using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>How a unique index compares one column.</summary>
/// <param name="Operator">The equality, with its schema, which may be off the search path.</param>
/// <param name="Collation">A COLLATE clause, or nothing.</param>
internal sealed record KeyComparison(string Operator, string Collation);

/// <summary>The best of a table's unique indexes on NOT NULL columns.</summary>
/// <param name="Oid">The index.</param>
/// <param name="Columns">The numbers of its columns.</param>
/// <param name="Comparisons">How it compares each.</param>
/// <param name="IsPrimary">Whether it is the primary key, whose columns stay NOT NULL.</param>
/// <param name="FindsRows">Whether every row has a key of its own at all times, and the role may name what compares it.</param>
internal sealed record UniqueIndex(uint Oid, short[] Columns, KeyComparison[] Comparisons, bool IsPrimary, bool FindsRows)
{
    private const int BTree = 403;
    private const int EqualStrategy = 3;
    private const int DefaultCollation = 100;

    // Since PostgreSQL 18, old rows may hold NULL in a column that is NOT NULL NOT VALID.
    public static string Sql { get; } = FormattableString.Invariant($"""
        SELECT i.indexrelid, k.columns, k.operators, k.collations, i.indisprimary, i.indimmediate AND k.usable AS finds_rows
        FROM pg_catalog.pg_index i, LATERAL (
          SELECT pg_catalog.array_agg(a.attnum ORDER BY place) AS columns, pg_catalog.bool_and(a.attnotnull) AS required,
            pg_catalog.array_agg(coalesce('OPERATOR(' || o.oprnamespace::regnamespace || '.' || o.oprname || ')', '=') ORDER BY place) AS operators,
            pg_catalog.array_agg(coalesce(' COLLATE ' || l.collnamespace::regnamespace || '.' || pg_catalog.quote_ident(l.collname), '') ORDER BY place) AS collations,
            pg_catalog.bool_and(
              NOT EXISTS (SELECT FROM pg_catalog.pg_constraint n WHERE n.conrelid = i.indrelid AND n.contype = 'n' AND NOT n.convalidated AND a.attnum = ANY (n.conkey))
              AND coalesce(pg_catalog.has_schema_privilege(o.oprnamespace, 'USAGE'), true)
              AND coalesce(pg_catalog.has_schema_privilege(l.collnamespace, 'USAGE'), true)) AS usable
          FROM pg_catalog.generate_series(0, i.indnkeyatts - 1) place
            JOIN pg_catalog.pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = i.indkey[place]
            LEFT JOIN pg_catalog.pg_operator o ON o.oid = (
              SELECT m.amopopr FROM pg_catalog.pg_opclass p JOIN pg_catalog.pg_amop m ON (m.amopfamily, m.amoplefttype, m.amoprighttype) = (p.opcfamily, p.opcintype, p.opcintype)
              WHERE p.oid = i.indclass[place] AND p.opcmethod = {BTree} AND m.amopstrategy = {EqualStrategy})
            LEFT JOIN pg_catalog.pg_collation l ON l.oid = i.indcollation[place] AND (l.oid, a.attcollation) <> ({DefaultCollation}, {DefaultCollation})) k
        WHERE i.indrelid = pg_catalog.to_regclass($1) AND i.indisunique AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL AND k.required
        ORDER BY finds_rows DESC, i.indisprimary DESC, i.indexrelid LIMIT 1
        """);

    public static UniqueIndex Read(NpgsqlDataReader row)
    {
        KeyComparison[] comparisons = [.. row.GetFieldValue<string[]>(2).Zip(row.GetFieldValue<string[]>(3), (equality, collation) => new KeyComparison(equality, collation))];
        return new UniqueIndex(row.GetFieldValue<uint>(0), row.GetFieldValue<short[]>(1), comparisons, row.GetBoolean(4), row.GetBoolean(5));
    }
}
