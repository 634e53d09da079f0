using LobDriver.Providers;
using Npgsql.PostgresTypes;

namespace LobDriver.PostgreSql;

/// <summary>The shapes of types by OID: from Npgsql, or from the catalog for those made since Npgsql loaded its list.</summary>
internal sealed class TypeShapes
{
    private const string ClosureSql = """
        WITH RECURSIVE used (typid) AS (
          SELECT $1
          UNION
          SELECT part FROM used JOIN pg_catalog.pg_type t ON t.oid = typid, LATERAL (
            VALUES (t.typbasetype), (CASE WHEN t.typlen < 0 THEN t.typelem END)
            UNION ALL SELECT CASE typid WHEN rngtypid THEN rngsubtype ELSE rngtypid END FROM pg_catalog.pg_range WHERE typid IN (rngtypid, rngmultitypid)
            UNION ALL SELECT atttypid FROM pg_catalog.pg_attribute WHERE attrelid = t.typrelid AND attnum > 0) parts (part))
        SELECT t.oid, t.typname::text, t.typtype::text, t.typsend::pg_catalog.oid = 'pg_catalog.array_send'::pg_catalog.regproc, coalesce(
          (SELECT CASE typid WHEN rngtypid THEN rngsubtype ELSE rngtypid END FROM pg_catalog.pg_range WHERE typid IN (rngtypid, rngmultitypid)), t.typbasetype)
        FROM used JOIN pg_catalog.pg_type t ON t.oid = typid
        """;

    private readonly Dictionary<uint, TypeShape> _shapes = [];

    public IReadOnlyDictionary<uint, TypeShape> All => _shapes;

    public void Add(PostgresType type)
    {
        // Npgsql has one placeholder, without an OID, for all types that it does not know.
        if (type.OID == 0 || _shapes.ContainsKey(type.OID))
            return;

        (TypeKind kind, PostgresType[] parts) = type switch
        {
            PostgresArrayType array => (TypeKind.Array, [array.Element]),
            PostgresRangeType range => (TypeKind.Range, [range.Subtype]),
            PostgresMultirangeType ranges => (TypeKind.Multirange, [ranges.Subrange]),
            PostgresDomainType domain => (TypeKind.Domain, [domain.BaseType]),
            PostgresCompositeType record => (TypeKind.Record, [.. record.Fields.Select(member => member.Type)]),
            PostgresEnumType => (TypeKind.Enum, []),
            _ => (TypeKind.Base, Array.Empty<PostgresType>()),
        };
        _shapes[type.OID] = new TypeShape(kind, type.InternalName, parts.FirstOrDefault()?.OID ?? 0);
        Array.ForEach(parts, Add);
    }

    /// <summary>Looks a type up, and all that it is built from. Gives false if it does not exist.</summary>
    public ValueTask<bool> LoadAsync(PgWire wire, uint type, IoMode io) => wire.QueryAsync(
        PgIo.Command(ClosureSql, PgIo.Oid(type)),
        async reader =>
        {
            while (await reader.ReadAsync(io).ConfigureAwait(false))
            {
                TypeKind kind = KindOf(reader.GetString(2), isArray: reader.GetBoolean(3));
                _shapes[reader.GetFieldValue<uint>(0)] = new TypeShape(kind, reader.GetString(1), reader.GetFieldValue<uint>(4));
            }

            return _shapes.ContainsKey(type);
        },
        io);

    private static TypeKind KindOf(string code, bool isArray) => code switch
    {
        "e" => TypeKind.Enum,
        "d" => TypeKind.Domain,
        "r" => TypeKind.Range,
        "m" => TypeKind.Multirange,
        "c" => TypeKind.Record,
        _ => isArray ? TypeKind.Array : TypeKind.Base,
    };
}
