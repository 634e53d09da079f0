using LobDriver.Providers;

namespace LobDriver;

/// <summary>Runs a provider's catalog queries and turns their rows into records, in an order that is the same on every database.</summary>
internal sealed class CatalogReader(LobConnection connection, CatalogQueries queries)
{
    private static readonly StringComparer Ordinal = StringComparer.Ordinal;

    public async ValueTask<IReadOnlyList<string>> SchemasAsync(IoMode io) =>
        [.. (await QueryAsync(queries.Schemas, [], row => row.GetString(1)!, io).ConfigureAwait(false)).Order(Ordinal)];

    public async ValueTask<IReadOnlyList<CatalogTable>> TablesAsync(string? schema, IoMode io) =>
        [.. (await QueryAsync(queries.Tables, [schema], ReadTable, io).ConfigureAwait(false)).OrderBy(table => table.Schema, Ordinal).ThenBy(table => table.Name, Ordinal)];

    public async ValueTask<CatalogTable?> TableAsync(string table, string? schema, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(table);
        return (await QueryAsync(queries.Table, [schema, table], ReadTable, io).ConfigureAwait(false)).FirstOrDefault();
    }

    public async ValueTask<IReadOnlyList<CatalogColumn>> ColumnsAsync(string table, string? schema, IoMode io) =>
        [.. await QueryTableAsync(queries.Columns, table, schema, ReadColumn, io).ConfigureAwait(false)];

    public async ValueTask<UniqueKey?> PrimaryKeyAsync(string table, string? schema, IoMode io) =>
        await UniqueKeysAsync(table, schema, io).ConfigureAwait(false) is [{ IsPrimary: true } primary, ..] ? primary : null;

    public async ValueTask<IReadOnlyList<UniqueKey>> UniqueKeysAsync(string table, string? schema, IoMode io)
    {
        var parts = await QueryTableAsync(
            queries.UniqueKeys, table, schema, row => (Key: (Id: row.GetString(1), Name: row.GetString(2), IsPrimary: row.GetBoolean(3)), Column: row.GetString(4)!), io).ConfigureAwait(false);
        return
        [
            .. parts.GroupBy(part => part.Key, part => part.Column, (key, columns) => new UniqueKey(key.Name, [.. columns], key.IsPrimary))
                .OrderBy(key => !key.IsPrimary).ThenBy(key => SortKey(key.Columns), Ordinal).ThenBy(key => key.Name, Ordinal),
        ];
    }

    public ValueTask<IReadOnlyList<ForeignKey>> ImportedKeysAsync(string table, string? schema, IoMode io) => ForeignKeysAsync(queries.ImportedKeys, table, schema, io);

    public ValueTask<IReadOnlyList<ForeignKey>> ExportedKeysAsync(string table, string? schema, IoMode io) => ForeignKeysAsync(queries.ExportedKeys, table, schema, io);

    private static string SortKey(IEnumerable<string> names) => string.Join('\0', names);

    private static string SortKey(KeyColumns end) => SortKey([end.Schema, end.Table, .. end.Columns]);

    private static T ReadWords<T>(ResultSet row, int column)
        where T : struct, Enum => Enum.Parse<T>(row.GetString(column)!.Replace(" ", "", StringComparison.Ordinal), ignoreCase: true);

    private static CatalogTable ReadTable(ResultSet row) => new(row.GetString(1)!, row.GetString(2)!, ReadWords<TableKind>(row, 3));

    private static KeyPart ReadKeyPart(ResultSet row) => new(
        row.GetString(1)!,
        new ForeignKey(row.GetString(2), new(row.GetString(3)!, row.GetString(4)!, []), new(row.GetString(6)!, row.GetString(7)!, []), ReadWords<ReferentialAction>(row, 9), ReadWords<ReferentialAction>(row, 10)),
        row.GetString(5)!,
        row.GetString(8));

    private static ForeignKey Assemble(IEnumerable<KeyPart> parts)
    {
        ForeignKey key = parts.First().Key;
        return key with
        {
            From = new KeyColumns(key.From.Schema, key.From.Table, [.. parts.Select(part => part.From)]),
            To = new KeyColumns(key.To.Schema, key.To.Table, [.. parts.Select(part => part.To!)]),
        };
    }

    private CatalogColumn ReadColumn(ResultSet row) =>
        new((int)row.Row, row.GetString(1)!, connection.Provider.DescribeType(row.GetString(2) ?? ""), row.GetString(3), row.GetBoolean(4), row.GetBoolean(5), row.GetBoolean(6));

    private async ValueTask<IReadOnlyList<ForeignKey>> ForeignKeysAsync(string sql, string table, string? schema, IoMode io) =>
    [
        .. (await QueryTableAsync(sql, table, schema, ReadKeyPart, io).ConfigureAwait(false))
            .GroupBy(part => part.Id).Where(parts => parts.All(part => part.To is not null)).Select(Assemble)
            .OrderBy(key => SortKey(key.From), Ordinal).ThenBy(key => SortKey(key.To), Ordinal).ThenBy(key => key.Name, Ordinal),
    ];

    private async ValueTask<List<T>> QueryTableAsync<T>(string sql, string table, string? schema, Func<ResultSet, T> read, IoMode io) =>
        await TableAsync(table, schema, io).ConfigureAwait(false) is { } found ? await QueryAsync(sql, [found.Schema, found.Name], read, io).ConfigureAwait(false) : [];

    private async ValueTask<List<T>> QueryAsync<T>(string sql, string?[] names, Func<ResultSet, T> read, IoMode io)
    {
        PreparedStatement statement = connection.PrepareStatement(sql);
        try
        {
            for (int i = 0; i < names.Length; i++)
                statement.SetString(i + 1, names[i]);
            ResultSet rows = io.IsAsync ? await statement.ExecuteQueryAsync(io.CancellationToken).ConfigureAwait(false) : statement.ExecuteQuery();
            List<T> all = [];
            while (io.IsAsync ? await rows.NextAsync(io.CancellationToken).ConfigureAwait(false) : rows.Next())
                all.Add(read(rows));
            return all;
        }
        finally
        {
            await io.DisposeAsync(statement).ConfigureAwait(false);
        }
    }

    /// <summary>One pair of columns of a foreign key, and the key without its columns.</summary>
    private sealed record KeyPart(string Id, ForeignKey Key, string From, string? To);
}
