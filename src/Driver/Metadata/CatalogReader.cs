using LobDriver.Cursors;
using LobDriver.Execution;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Metadata;

/// <summary>Runs a provider's catalog queries and turns their rows into records, in an order that is the same on every database.</summary>
internal sealed class CatalogReader(LobProvider provider, Func<ConnectionSession> getSession)
{
    private static readonly StringComparer Ordinal = StringComparer.Ordinal;

    private readonly CatalogQueries _queries = provider.Catalog ?? throw new NotSupportedException($"{provider.GetType().Name} does not describe its database. Override LobProvider.Catalog.");

    public string ProductName => _queries.ProductName;

    public async ValueTask<IReadOnlyList<string>> SchemasAsync(IoMode io) =>
        [.. (await QueryAsync(_queries.Schemas, [], row => row.Values.GetString(1)!, io).ConfigureAwait(false)).Order(Ordinal)];

    public async ValueTask<IReadOnlyList<CatalogTable>> TablesAsync(string? schema, IoMode io) =>
        [.. (await QueryAsync(_queries.Tables, [schema], ReadTable, io).ConfigureAwait(false)).OrderBy(table => table.Schema, Ordinal).ThenBy(table => table.Name, Ordinal)];

    public async ValueTask<CatalogTable?> TableAsync(string table, string? schema, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(table);
        return (await QueryAsync(_queries.Table, [schema, table], ReadTable, io).ConfigureAwait(false)).FirstOrDefault();
    }

    public async ValueTask<IReadOnlyList<CatalogColumn>> ColumnsAsync(string table, string? schema, IoMode io) =>
        [.. await QueryTableAsync(_queries.Columns, table, schema, ReadColumn, io).ConfigureAwait(false)];

    public async ValueTask<UniqueKey?> PrimaryKeyAsync(string table, string? schema, IoMode io) =>
        await UniqueKeysAsync(table, schema, io).ConfigureAwait(false) is [{ IsPrimary: true } primary, ..] ? primary : null;

    public async ValueTask<IReadOnlyList<UniqueKey>> UniqueKeysAsync(string table, string? schema, IoMode io)
    {
        var parts = await QueryTableAsync(
            _queries.UniqueKeys, table, schema, row => (Key: (Id: row.Values.GetString(1), Name: row.Values.GetString(2), IsPrimary: row.Values.GetScalar<bool>(3)), Column: row.Values.GetString(4)!), io).ConfigureAwait(false);
        return
        [
            .. parts.GroupBy(part => part.Key, part => part.Column, (key, columns) => new UniqueKey(key.Name, [.. columns], key.IsPrimary))
                .OrderBy(key => !key.IsPrimary).ThenBy(key => SortKey(key.Columns), Ordinal).ThenBy(key => key.Name, Ordinal),
        ];
    }

    public ValueTask<IReadOnlyList<ForeignKey>> ImportedKeysAsync(string table, string? schema, IoMode io) => ForeignKeysAsync(_queries.ImportedKeys, table, schema, io);

    public ValueTask<IReadOnlyList<ForeignKey>> ExportedKeysAsync(string table, string? schema, IoMode io) => ForeignKeysAsync(_queries.ExportedKeys, table, schema, io);

    private static string SortKey(IEnumerable<string> names) => string.Join('\0', names);

    private static string SortKey(KeyColumns end) => SortKey([end.Schema, end.Table, .. end.Columns]);

    private static T ReadWords<T>(OpenResult row, int column)
        where T : struct, Enum => Enum.Parse<T>(row.Values.GetString(column)!.Replace(" ", "", StringComparison.Ordinal), ignoreCase: true);

    private CatalogTable ReadTable(OpenResult row) => new(row.Values.GetString(1)!, row.Values.GetString(2)!, ReadWords<TableKind>(row, 3)) { Syntax = provider.Syntax };

    private static KeyPart ReadKeyPart(OpenResult row) => new(
        row.Values.GetString(1)!,
        new ForeignKey(row.Values.GetString(2), new(row.Values.GetString(3)!, row.Values.GetString(4)!, []), new(row.Values.GetString(6)!, row.Values.GetString(7)!, []), ReadWords<ReferentialAction>(row, 9), ReadWords<ReferentialAction>(row, 10)),
        row.Values.GetString(5)!,
        row.Values.GetString(8));

    private static ForeignKey Assemble(IEnumerable<KeyPart> parts)
    {
        ForeignKey key = parts.First().Key;
        return key with
        {
            From = new KeyColumns(key.From.Schema, key.From.Table, [.. parts.Select(part => part.From)]),
            To = new KeyColumns(key.To.Schema, key.To.Table, [.. parts.Select(part => part.To!)]),
        };
    }

    private CatalogColumn ReadColumn(OpenResult row) =>
        new((int)row.Cursor.Row, row.Values.GetString(1)!, provider.DescribeType(row.Values.GetString(2) ?? ""), row.Values.GetString(3), row.Values.GetScalar<bool>(4), row.Values.GetScalar<bool>(5), row.Values.GetScalar<bool>(6));

    private async ValueTask<IReadOnlyList<ForeignKey>> ForeignKeysAsync(string sql, string table, string? schema, IoMode io) =>
    [
        .. (await QueryTableAsync(sql, table, schema, ReadKeyPart, io).ConfigureAwait(false))
            .GroupBy(part => part.Id).Where(parts => parts.All(part => part.To is not null)).Select(Assemble)
            .OrderBy(key => SortKey(key.From), Ordinal).ThenBy(key => SortKey(key.To), Ordinal).ThenBy(key => key.Name, Ordinal),
    ];

    private async ValueTask<List<T>> QueryTableAsync<T>(string sql, string table, string? schema, Func<OpenResult, T> read, IoMode io) =>
        await TableAsync(table, schema, io).ConfigureAwait(false) is { } found ? await QueryAsync(sql, [found.Schema, found.Name], read, io).ConfigureAwait(false) : [];

    private async ValueTask<List<T>> QueryAsync<T>(string sql, string?[] names, Func<OpenResult, T> read, IoMode io)
    {
        ConnectionSession session = getSession();
        var runner = new StatementRunner(session, typeof(DatabaseMetaData), ResultOptions.Default);
        runner.ThrowIfUnusable();
        try
        {
            SqlValue[] values = Array.ConvertAll(names, SqlValue.From);
            OpenResult rows = await runner.QueryAsync(session.Scripts.Parse(sql), values, io).ConfigureAwait(false);
            List<T> all = [];
            while (await rows.NextAsync(io).ConfigureAwait(false))
                all.Add(read(rows));
            return all;
        }
        finally
        {
            await runner.CloseAsync(io.Uncancellable).ConfigureAwait(false);
        }
    }

    /// <summary>One pair of columns of a foreign key, and the key without its columns.</summary>
    private sealed record KeyPart(string Id, ForeignKey Key, string From, string? To);
}
