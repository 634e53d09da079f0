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

    private readonly bool _hasPhysicalIds;

    public PgTable(List<PgColumn> columns, List<PgColumn> key, bool hasPhysicalIds, string guard)
    {
        Columns = columns;
        Key = key;
        Guard = guard;
        _hasPhysicalIds = hasPhysicalIds;
    }

    public override IReadOnlyList<PgColumn> Columns { get; }

    // A row that has been routed to a partition has no xmin in RETURNING.
    public override IReadOnlyList<IdentityPart> Identity => field ??= Key.Count > 0 ? [.. Key.Select(column => column.AsKey())]
        : _hasPhysicalIds
            ? [new(table => $"{table}.ctid"), new(table => $"{table}.xmin") { IsReturnable = !IsPartitioned }, new(table => $"pg_catalog.pg_relation_filenode({table}.tableoid)")]
            : [];

    public IReadOnlyList<PgColumn> Key { get; }

    /// <summary>The server and database.</summary>
    public required string Origin { get; init; }

    /// <summary>The name that was looked up.</summary>
    public required SqlName RequestedName { get; init; }

    public required SqlName Name { get; init; }

    public required uint Oid { get; init; }

    /// <inheritdoc cref="SchemaGuard.RowVersion"/>
    public required string RowVersion { get; init; }

    public required bool IsPartitioned { get; init; }

    /// <summary>Whether its rows can also be reached through another table.</summary>
    public required bool IsInHierarchy { get; init; }

    /// <summary>Whether it has children that, unlike partitions, do not get its triggers.</summary>
    public required bool HasHeirs { get; init; }

    /// <summary>Whether both the database and the connection use UTF-8.</summary>
    public required bool IsUtf8 { get; init; }

    public override string Guard { get; }

    public override SqlName QualifiedName => Name;

    public override IReadOnlyList<string> KeyNames => [.. (Key.Count > 0 ? Key : Columns.Where(column => column.IsAutoIncrement)).Select(column => column.Name)];

    /// <summary>A row's physical id as text. The place comes last, behind the only bracket.</summary>
    public static string PhysicalId(string table) => $"pg_catalog.concat(pg_catalog.pg_relation_filenode({table}.tableoid), ':', {table}.xmin, {table}.ctid)";

    /// <summary>What a condition on the key must add, because the name may by now belong to another table.</summary>
    public string SameTable(string table) => Key.Count > 0 && !IsPartitioned ? FormattableString.Invariant($" AND {table}.tableoid = '{Oid}'") : "";

    // Two changes in one transaction differ only in their places.
    public override string SelectVersion(string qualifier) => $"pg_catalog.concat({qualifier}.xmin, {qualifier}.ctid)";

    public override string SelectLength(ColumnInfo column, string reference) =>
        column.Kind == LobColumnKind.Binary || IsUtf8 ? $"pg_catalog.octet_length({reference})" : $"pg_catalog.octet_length(pg_catalog.convert_to({reference}, 'UTF8'))";

    public override string SelectHead(ColumnInfo column, string reference, int prefetchSize)
    {
        string head = column.Kind == LobColumnKind.Binary ? FormattableString.Invariant($"pg_catalog.substr({reference}, 1, {Math.Min(HeadSize, prefetchSize)})") : "''";
        return FormattableString.Invariant($"CASE WHEN {SelectLength(column, reference)} > {prefetchSize} THEN {head} ELSE {reference} END");
    }
}
