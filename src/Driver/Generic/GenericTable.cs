using System.Collections.ObjectModel;
using System.Data;
using System.Data.Common;
using LobDriver.Providers;

namespace LobDriver.Generic;

/// <summary>A table as a reader's schema describes it. Its rows are known by its primary key or not at all, and it has no lazy columns.</summary>
internal sealed class GenericTable(SqlName name, ColumnInfo[] columns, ColumnInfo[] key, SqlSyntax syntax) : TableInfo
{
    public override SqlName QualifiedName => name;

    public override IReadOnlyList<string> KeyNames => [.. key.Select(column => column.Name)];

    public override IReadOnlyList<ColumnInfo> Columns => columns;

    public override IReadOnlyList<IdentityPart> Identity { get; } = [.. key.Select(column => new IdentityPart(table => $"{table}.{syntax.QuoteName(column.Name)}", column))];

    public static async ValueTask<GenericTable?> DescribeAsync(GenericSession session, SqlName name, IoMode io)
    {
        if (await ReadSchemaAsync(session, name, io).ConfigureAwait(false) is not { } schema)
            return null;
        ColumnInfo[] columns =
        [
            .. schema.Where(column => column.IsHidden != true).Select(column => new ColumnInfo(column.ColumnName, column.DataTypeName ?? "", LobColumnKind.None)
            {
                IsNullable = column.AllowDBNull != false,
                IsReadOnly = column.IsReadOnly == true,
                IsAutoIncrement = column.IsAutoIncrement == true,
            }),
        ];

        List<string> key = await FindKeyAsync(session, name, schema, io).ConfigureAwait(false);
        ColumnInfo[] keyColumns = Array.FindAll(columns, column => key.Contains(column.Name));
        return new GenericTable(name, columns, keyColumns.Length == key.Count ? keyColumns : [], session.Syntax);
    }

    public override string SelectLength(ColumnInfo column, string reference) => $"OCTET_LENGTH({reference})";

    public override string SelectHead(ColumnInfo column, string reference, int prefetchSize) => reference;

    private static async ValueTask<ReadOnlyCollection<DbColumn>?> ReadSchemaAsync(GenericSession session, SqlName name, IoMode io)
    {
        const CommandBehavior Behavior = CommandBehavior.KeyInfo | CommandBehavior.SchemaOnly;
        using DbCommand command = session.NewCommand($"SELECT * FROM {session.Syntax.QuoteName(name)} WHERE 1 = 0");
        try
        {
            using DbDataReader reader = io.IsAsync ? await command.ExecuteReaderAsync(Behavior, io.CancellationToken).ConfigureAwait(false) : command.ExecuteReader(Behavior);
            return reader.GetColumnSchema();
        }
        catch (DbException)
        {
            // There is no such table, which the caller's own statement reports.
            return null;
        }
    }

    private static async ValueTask<List<string>> FindKeyAsync(GenericSession session, SqlName name, ReadOnlyCollection<DbColumn> schema, IoMode io)
    {
        // Through a view, a provider reports the keys of the tables beneath it.
        bool isView = schema.Any(column => column.BaseTableName is { Length: > 0 } table && !session.Syntax.SameName(table, name.Name));
        if (isView)
            return [];
        if (schema.All(column => column.IsKey is null))
            return await AskCatalogForKeyAsync(session, name, io).ConfigureAwait(false);
        return [.. schema.Where(column => column.IsKey == true).Select(column => column.ColumnName)];
    }

    private static async ValueTask<List<string>> AskCatalogForKeyAsync(GenericSession session, SqlName name, IoMode io)
    {
        using ProviderCommand query = session.CreateCommand(SqlStatement.Parse(InformationSchema.PrimaryKeysOfNamesakes, session.Syntax)[0]);
        List<(string Table, string? Column)> found = [];
        try
        {
            RowReader rows = (await query.QueryAsync(new[] { SqlValue.From(name.Name), SqlValue.From(name.Schema ?? "") }, [], io).ConfigureAwait(false))!;
            while (await rows.ReadAsync(io).ConfigureAwait(false))
                found.Add(($"{rows.GetValue(0).Reference}\0{rows.GetValue(1).Reference}\0{rows.GetValue(2).Reference}", rows.GetValue(3).Reference as string));
            await rows.CloseAsync(io).ConfigureAwait(false);
        }
        catch (DbException)
        {
            return [];
        }

        // Which of several namesakes the name stands for cannot be told, so they must agree.
        string?[][] keys = [.. found.GroupBy(part => part.Table, part => part.Column).Select(table => table.Order(StringComparer.Ordinal).ToArray())];
        return keys.Length > 0 && Array.TrueForAll(keys, key => key.SequenceEqual(keys[0])) ? [.. keys[0].OfType<string>()] : [];
    }
}
