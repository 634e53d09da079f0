using System.Data;
using LobDriver.Providers;

namespace LobDriver.Cli;

/// <summary>One column of one row, as the command line names it.</summary>
internal sealed class LobCell(LobConnection db, SourceTable table, SourceColumn column, (SourceColumn Column, string Value)[] key)
{
    public SourceColumn Column => column;

    public bool IsText { get; private set; } = column.Kind is ValueKind.Text or ValueKind.Clob;

    private string Where => string.Join(" AND ", key.Select(part => $"{SqlSyntax.Quote(part.Column.Name)} = ?"));

    public static async Task<LobCell> FindAsync(LobConnection db, string tableName, string? schema, string columnName, string[] key, CancellationToken token)
    {
        SourceTable table = await new SourceCatalog(db.MetaData, new MappingLines(), IoMode.Async(token)).DescribeAsync(new MappedTable(tableName) { Schema = schema });
        SourceColumn column = Named(columnName) ?? throw Unknown(columnName);
        string? typeOfValue = column.Kind is ValueKind.Any or ValueKind.Other ? table.Dialect.TypeOfValue(SqlSyntax.Quote(column.Name)) : null;
        if (typeOfValue is null && column.Kind is not (ValueKind.Blob or ValueKind.Clob or ValueKind.Text or ValueKind.Any))
            throw new UsageException($"{column.Described} holds neither bytes nor text.");

        // A value of the primary key may itself hold an equals sign.
        var cell = new LobCell(db, table, column, [.. key.Select((part, i) =>
            part.Split('=', 2) is [string name, string value] && Named(name) is { } named ? (named, value)
            : key.Length == table.Key.Count ? (table.Key[i], part)
            : part.Contains('=', StringComparison.Ordinal) ? throw Unknown(part.Split('=')[0])
            : throw new UsageException(table.Key.Count == 0 ? $"{table.Alias} has no primary key. Give --key COLUMN=VALUE." : $"Give one --key for each of {string.Join(", ", table.Key.Select(each => each.Name))}."))]);
        if (typeOfValue is not null)
            cell.IsText = await cell.HoldsTextAsync(typeOfValue, token);
        return cell;

        SourceColumn? Named(string name) => Names.Match(table.Columns, candidate => candidate.Name, name);

        UsageException Unknown(string name) => new($"{table.Alias} has no column '{name}'.{Names.Offer(name, table.Columns.Select(candidate => candidate.Name))}");
    }

    /// <summary>Gives the locator, or null if the value is NULL.</summary>
    public async Task<Lob?> LocateAsync(CancellationToken token)
    {
        await using PreparedStatement query = Prepare($"SELECT {SqlSyntax.Quote(column.Name)} FROM {table.Table.QuotedName} WHERE {Where}", first: 1);
        query.FetchMode = LobFetchMode.Lazy;
        ResultSet rows = await query.ExecuteQueryAsync(token);
        ThrowUnlessOne(await rows.NextAsync(token) ? 1 : 0);
        Lob? lob = IsText ? await rows.GetClobAsync(1, token) : await rows.GetBlobAsync(1, token);
        ThrowUnlessOne(await rows.NextAsync(token) ? 2 : 1);
        return lob;
    }

    public async Task<Lob> RequireAsync(CancellationToken token) => await LocateAsync(token) ?? throw new LobDriverException(LobErrorCode.NullValue, $"{column.Reference} is NULL in that row.");

    /// <summary>Stores a stream or reader as the whole value, inside a transaction. The row is counted first, since a source can be read only once.</summary>
    public async Task ReplaceAsync(object source, bool inserts, CancellationToken token)
    {
        await using PreparedStatement counting = Prepare($"SELECT count(*) FROM {table.Table.QuotedName} WHERE {Where}", first: 1);
        ResultSet count = await counting.ExecuteQueryAsync(token);
        bool isNew = await count.NextAsync(token) && count.GetInt64(1) == 0 && inserts;
        ThrowUnlessOne(isNew ? 1 : count.GetInt64(1));
        await using PreparedStatement change = isNew
            ? Prepare($"INSERT INTO {table.Table.QuotedName} ({string.Join(", ", key.Select(part => part.Column).Prepend(column).Select(each => SqlSyntax.Quote(each.Name)))}) VALUES (?{string.Concat(key.Select(_ => ", ?"))})", first: 2)
            : Prepare($"UPDATE {table.Table.QuotedName} SET {SqlSyntax.Quote(column.Name)} = ? WHERE {Where}", first: 2);
        change.SetObject(1, source);
        ThrowUnlessOne(await change.ExecuteUpdateAsync(token));
    }

    // Where a column has no type or one such as JSON, text must stay text and bytes bytes.
    private async Task<bool> HoldsTextAsync(string typeOfValue, CancellationToken token)
    {
        await using PreparedStatement query = Prepare($"SELECT {typeOfValue} FROM {table.Table.QuotedName} WHERE {Where}", first: 1);
        ResultSet rows = await query.ExecuteQueryAsync(token);
        return (await rows.NextAsync(token) ? rows.GetString(1) : null) switch { "text" => true, "blob" => false, _ => column.Kind == ValueKind.Other };
    }

    private PreparedStatement Prepare(string sql, int first)
    {
        PreparedStatement statement = db.PrepareStatement(sql);
        foreach ((int i, (SourceColumn part, string text)) in key.Index())
        {
            object value = part.Kind switch
            {
                ValueKind.Number => ValueText.ToNumber(text) ?? throw new UsageException($"The key for {part.Described} must be a number."),
                ValueKind.Any => ValueText.ToNumber(text) as long? ?? (object)text,
                ValueKind.Blob => LobCommands.FromHex(text),
                _ => text,
            };
            statement.SetObject(first + i, value, DbType.Object);
        }

        return statement;
    }

    private void ThrowUnlessOne(long rows)
    {
        if (rows != 1)
            throw new LobDriverException(LobErrorCode.RowGone, rows == 0 ? $"{table.Alias} has no row with that key." : $"{table.Alias} has several rows with that key. Add another --key.");
    }
}
