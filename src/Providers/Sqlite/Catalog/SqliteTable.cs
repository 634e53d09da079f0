using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>A table. Its identity is its key, followed by the rowid if the key is missing or may be NULL.</summary>
internal sealed class SqliteTable : TableInfo
{
    public SqliteTable(SqlName name, List<SqliteColumn> columns, List<(SqliteColumn Column, string Collation)> key, string? rowId, bool keyIsRowId, bool isAnonymous)
    {
        Schema = name.Schema!;
        Name = name.Name;
        Quoted = name.ToString();
        DataVersionSql = $"PRAGMA {SqlSyntax.Quote(Schema)}.data_version";
        Columns = columns;
        RowId = rowId;
        KeyIsRowId = keyIsRowId;
        Key = key;
        KeyCondition = string.Join(" AND ", key.Select((part, i) => FormattableString.Invariant($"{part.Column.Quoted} = ?{i + 1} COLLATE {SqlSyntax.Quote(part.Collation)}")));
        bool keyMayBeMissing = key.Count == 0 || key.Exists(part => part.Column.IsNullable);
        bool hasSeparateRowId = rowId is not null && !keyIsRowId;
        UsesRowIds = keyMayBeMissing && hasSeparateRowId && !isAnonymous;
        List<IdentityPart> identity = [.. key.Select(part => new IdentityPart(table => $"{table}.{part.Column.Quoted}", part.Column))];
        if (UsesRowIds)
            identity.Add(new IdentityPart(table => $"{table}.{rowId}"));
        Identity = identity;
    }

    public string Schema { get; }

    public string Name { get; }

    public string Quoted { get; }

    public string DataVersionSql { get; }

    public override IReadOnlyList<SqliteColumn> Columns { get; }

    public override IReadOnlyList<IdentityPart> Identity { get; }

    /// <summary>The name under which the rowid can be selected; null if there is none.</summary>
    public string? RowId { get; }

    public bool KeyIsRowId { get; }

    /// <summary>Whether some rows are known only by a rowid, which can be reused.</summary>
    public bool UsesRowIds { get; }

    public IReadOnlyList<(SqliteColumn Column, string Collation)> Key { get; }

    public int KeyCount => Key.Count;

    public override SqlName QualifiedName => new(Schema, Name);

    public override IReadOnlyList<string> KeyNames => ShownKey ?? (KeyCount == 0 && RowId is not null ? [RowId] : [.. Key.Select(part => part.Column.Name)]);

    /// <summary>A view's columns that show the key of one of its tables.</summary>
    public IReadOnlyList<string>? ShownKey { get; init; }

    public string KeyCondition { get; }

    /// <summary>What tells this database from others: its file, or the connection if it has none.</summary>
    public required object Origin { get; init; }

    public required long Generation { get; init; }

    /// <summary>Whether <c>read_uncommitted</c> is on. Setting it makes SQLite prepare every statement again, which starts a generation.</summary>
    public required bool ReadsUncommitted { get; init; }

    /// <summary>The schemas in which its name was looked for, ending with its own. A new table in one of the others would hide it.</summary>
    public required string[] SearchedSchemas { get; init; }

    /// <summary>Whether nothing in the database would notice that several rows are inserted by one statement; null until asked.</summary>
    public bool? TakesGroups { get; set; }

    public SqliteColumn? Find(string name) => Columns.FirstOrDefault(column => SqliteSyntax.Rules.SameName(column.Name, name));

    /// <summary>Gives for each parameter of a statement that writes to this table the column of <see cref="SqlWrite.SoleTarget"/>, or null.</summary>
    public SqliteColumn?[] SoleTargetsOf(SqlWrite write, int parameterCount)
    {
        string[] names = [.. Columns.Where(column => !column.IsReadOnly).Select(column => column.Name)];
        return [.. Enumerable.Range(0, parameterCount).Select(i => write.SoleTarget(i, names) is { } name ? Find(name) : null)];
    }

    public override string SelectLength(ColumnInfo column, string reference) => $"octet_length({reference})";

    // Even substr loads the whole value, so a large one has no head.
    public override string SelectHead(ColumnInfo column, string reference, int prefetchSize) => FormattableString.Invariant(
        $"CASE WHEN octet_length({reference}) <= {prefetchSize} THEN {reference} ELSE CASE typeof({reference}) WHEN 'blob' THEN x'' WHEN 'text' THEN '' ELSE {reference} END END");
}
