using LobDriver.Providers;

namespace LobDriver.PostgreSql;

/// <summary>
/// A table or view, shared by all connections to its database. A row is known by its key, or else by its file, its place
/// in that file and its creating transaction: together those are never reused, not even after VACUUM FULL.
/// </summary>
internal sealed class PgTable : TableInfo
{
    // Enough for the signature by which a file type is recognised.
    private const int HeadSize = 64;

    private readonly TableFacts _facts;

    public PgTable(SqlName requestedName, TableFacts facts, KeyColumn[] key)
    {
        _facts = facts;
        RequestedName = requestedName;
        Columns = [.. facts.Columns.Values];
        Key = key;
        Guard = SchemaGuard.ToSql(requestedName, facts, key.Length > 0 ? facts.Index : null);
    }

    public override IReadOnlyList<PgColumn> Columns { get; }

    public override IReadOnlyList<IdentityPart> Identity => field ??= Key.Count > 0 ? [.. Key.Select(column => column.Identity)] : PhysicalIdentity();

    public IReadOnlyList<KeyColumn> Key { get; }

    /// <summary>The server and database.</summary>
    public required string Origin { get; init; }

    /// <summary>The name that was looked up.</summary>
    public SqlName RequestedName { get; }

    public SqlName Name => _facts.Name;

    public uint Oid => _facts.Oid;

    /// <inheritdoc cref="SchemaGuard.VersionOf"/>
    public string Version => field ??= SchemaGuard.VersionOf(_facts);

    /// <inheritdoc cref="TableFacts.LacksDriverSchema"/>
    public bool LacksDriverSchema => _facts.LacksDriverSchema;

    public bool IsPartitioned => _facts.IsPartitioned;

    /// <summary>Whether its rows can also be reached through another table.</summary>
    public bool IsInHierarchy => _facts.HasChildren || _facts.IsChild;

    /// <inheritdoc cref="TableFacts.HasHeirs"/>
    public bool HasHeirs => _facts.HasHeirs;

    /// <inheritdoc cref="TableFacts.IsUtf8"/>
    public bool IsUtf8 => _facts.IsUtf8;

    public bool HasRowSecurity => _facts.HasRowSecurity;

    public override string Guard { get; }

    public override SqlName QualifiedName => Name;

    // The first of these that the role may select. A key that cannot find rows, such as a deferrable one, still names a new row.
    public override IReadOnlyList<string> KeyNames
    {
        get
        {
            PgColumn[] primary = [.. _facts.PrimaryKey.Select(_facts.Columns.GetValueOrDefault).OfType<PgColumn>()];
            PgColumn[] unique = [.. _facts.Index?.Columns.Select(number => _facts.Columns[number]) ?? []];
            PgColumn[] numbered = [.. Columns.Where(column => column.IsAutoIncrement)];
            PgColumn[][] candidates = Key.Count > 0 ? [primary, unique] : [primary, numbered, unique];
            return [.. Array.Find(candidates, key => key.Length > 0 && key.All(column => column.CanSelect))?.Select(column => column.Name) ?? []];
        }
    }

    /// <summary>A row's physical id as text. The place comes last, behind the only bracket.</summary>
    public static string PhysicalId(string table) => $"pg_catalog.concat(pg_catalog.pg_relation_filenode({table}.tableoid), ':', {table}.xmin, {table}.ctid)";

    /// <summary>Gives the texts by which the key's columns are compared, from a row's identity.</summary>
    public string[] KeyOf(SqlValue[] identity)
    {
        string[] texts = new string[identity.Length];
        for (int i = 0; i < texts.Length; i++)
            texts[i] = Key[i].TextOf(identity[i]);
        return texts;
    }

    /// <summary>What a condition on the key must add, because the name may by now belong to another table.</summary>
    public string SameTable(string table) => Key.Count > 0 && !IsPartitioned ? FormattableString.Invariant($" AND {table}.tableoid = '{Oid}'") : "";

    // Two changes in one transaction differ only in their places.
    public override string SelectVersion(string qualifier) => $"pg_catalog.concat({qualifier}.xmin, {qualifier}.ctid)";

    public override string SelectLength(ColumnInfo column, string reference) =>
        column.Kind == LobColumnKind.Binary || IsUtf8 ? $"pg_catalog.octet_length({reference})" : $"pg_catalog.octet_length(pg_catalog.convert_to({reference}, 'UTF8'))";

    public override string SelectHead(ColumnInfo column, string reference, int prefetchSize) => SelectHeadIf("", column, reference, prefetchSize);

    // A row of a foreign partition or child has no file, so nothing could fetch the rest of its value.
    public override string SelectHead(string qualifier, ColumnInfo column, string reference, int prefetchSize) => Key.Count == 0 && _facts.HasChildren
        ? SelectHeadIf($" AND pg_catalog.pg_relation_filenode({qualifier}.tableoid) IS NOT NULL", column, reference, prefetchSize)
        : SelectHead(column, reference, prefetchSize);

    // A row that has been routed to a partition has no xmin in RETURNING.
    private IReadOnlyList<IdentityPart> PhysicalIdentity() => _facts.IsTraceable
        ? [new(table => $"{table}.ctid"), new(table => $"{table}.xmin") { IsReturnable = !IsPartitioned }, new(table => $"pg_catalog.pg_relation_filenode({table}.tableoid)")]
        : [];

    private string SelectHeadIf(string condition, ColumnInfo column, string reference, int prefetchSize)
    {
        string head = column.Kind == LobColumnKind.Binary ? FormattableString.Invariant($"pg_catalog.substr({reference}, 1, {Math.Min(HeadSize, prefetchSize)})") : "''";
        return FormattableString.Invariant($"CASE WHEN {SelectLength(column, reference)} > {prefetchSize}{condition} THEN {head} ELSE {reference} END");
    }
}
