using static System.FormattableString;

namespace LobDriver.Oracle;

/// <summary>A table or view. A row is known by its key, or else by its ROWID and, since that can be reused, a hash of its other columns.</summary>
internal sealed class OraTable : TableInfo
{
    private const int HeadSize = 64;
    private const int MaxHashedColumns = 300;

    private readonly long _objectId;

    /// <param name="name">The owner and name.</param>
    /// <param name="objectId">What tells it from a later table of that name.</param>
    /// <param name="columns">The visible columns.</param>
    /// <param name="key">The primary key's columns; null for a view.</param>
    public OraTable(SqlName name, long objectId, IReadOnlyList<OraColumn> columns, IReadOnlyList<OraColumn>? key)
    {
        (QualifiedName, _objectId, Columns) = (name, objectId, columns);
        KeyNames = [.. (key is { Count: > 0 } ? key : columns.Where(column => column.IsAutoIncrement)).Select(column => column.Name)];
        IsKeyed = key is { Count: > 0 } && key.All(column => column.IsExact);
        Identity = key switch
        {
            null => [],
            _ when IsKeyed => [.. key.Select(column => new IdentityPart(table => $"{table}.{column.Quoted}", column))],
            _ => [new(table => $"ROWIDTOCHAR({table}.ROWID)"), new(Fingerprint)],
        };
        Signature = string.Join('\0', columns.Select(column => $"{column.Quoted}{column.TypeName}{column.IsNullable}{column.IsReadOnly}").Concat(KeyNames).Append(Invariant($"{name}{objectId}")));
    }

    public override SqlName QualifiedName { get; }

    public override IReadOnlyList<string> KeyNames { get; }

    public override IReadOnlyList<OraColumn> Columns { get; }

    public override IReadOnlyList<IdentityPart> Identity { get; }

    public bool IsKeyed { get; }

    /// <summary>Equal between two descriptions that say the same.</summary>
    public string Signature { get; }

    /// <summary>The name that was looked up.</summary>
    public SqlName RequestedName { get; init; }

    /// <summary>The table's id and time of last change when this was last known to be right; null if that is too recent to tell changes by.</summary>
    public string? Stamp { get; set; }

    public override string SelectLength(ColumnInfo column, string reference) =>
        column.Kind == LobColumnKind.Binary ? $"DBMS_LOB.GETLENGTH({reference})" : $"2 * DBMS_LOB.GETLENGTH({reference})";

    // A whole value may be too long for RAW or VARCHAR2, so the head is a LOB.
    public override string SelectHead(ColumnInfo column, string reference, int prefetchSize)
    {
        string head = column.TypeName switch
        {
            "BLOB" => Invariant($"TO_BLOB(DBMS_LOB.SUBSTR({reference}, {Math.Min(HeadSize, prefetchSize)}, 1))"),
            "CLOB" => "TO_CLOB(NULL)",
            _ => "TO_NCLOB(NULL)",
        };
        return Invariant($"CASE WHEN {SelectLength(column, reference)} > {prefetchSize} THEN {head} ELSE {reference} END");
    }

    /// <summary>Selects one row, given the placeholder of each 0-based part of its identity. The name may by now belong to another table.</summary>
    public string Condition(string qualifier, Func<int, string> placeholder)
    {
        string row = IsKeyed
            ? string.Join(" AND ", Identity.Select((part, i) => $"{part.Select(qualifier)} = {placeholder(i)}"))
            : $"{qualifier}.ROWID = CHARTOROWID({placeholder(0)}) AND {Fingerprint(qualifier)} = {placeholder(1)}";
        return Invariant($"{row} AND EXISTS (SELECT 1 FROM all_objects o WHERE o.object_id = {_objectId} AND o.object_name = '{QualifiedName.Name.Replace("'", "''", StringComparison.Ordinal)}')");
    }

    private string Fingerprint(string table) =>
        $"('#'{string.Concat(Columns.Where(column => column.IsHashable && !column.IsReadOnly).Take(MaxHashedColumns).Select(column => $" || ORA_HASH({table}.{column.Quoted}) || ':'"))})";
}
