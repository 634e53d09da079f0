using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Execution;

/// <summary>Makes inserts and updates return columns of the rows that they write.</summary>
/// <param name="names">The columns, or none for the table's key.</param>
internal sealed class KeyRequest(string[] names)
{
    private (SqlStatement Given, KeyQuery Query)? _latest;

    public static KeyRequest? Of(bool wanted) => wanted ? new KeyRequest([]) : null;

    public static KeyRequest Of(IReadOnlyList<string> keyColumns)
    {
        ArgumentNullException.ThrowIfNull(keyColumns);
        if (keyColumns.Count == 0 || keyColumns.Any(string.IsNullOrEmpty))
            throw new ArgumentException("Name at least one column, and no empty one.", nameof(keyColumns));
        return new KeyRequest([.. keyColumns]);
    }

    /// <summary>Reads the INSERT or UPDATE that a statement is, after any WITH clause.</summary>
    public static SqlWrite? WriteOf(SqlStatement statement)
    {
        SqlTokens tokens = statement.Tokens;
        int start = StartOfWrite(tokens);
        if (start == tokens.Count)
            return null;
        return SqlWrite.Parse(start == 0 ? statement : SqlStatement.Parse(tokens.Text(start, tokens.Count), tokens.Syntax)[0]);
    }

    /// <summary>Gives the statement in the form that returns its keys, or null if it has none to return.</summary>
    public async ValueTask<KeyQuery?> PlanAsync(SqlStatement statement, ConnectionSession session, IoMode io)
    {
        if (_latest is var (given, known) && given == statement)
            return known;
        KeyQuery? query = await CreateAsync(statement, session, io).ConfigureAwait(false);
        if (query is not null)
            _latest = (statement, query);
        return query;
    }

    private static int StartOfWrite(SqlTokens tokens) => tokens.Is(0, "with") ? tokens.Find(0, "select", "insert", "replace", "update", "delete", "merge") : 0;

    private static string Resolve(string name, TableInfo table)
    {
        ColumnInfo? found = table.Columns.FirstOrDefault(column => column.Name == name)
            ?? table.Columns.FirstOrDefault(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        return found?.Name ?? throw new InvalidOperationException($"Table {table.QualifiedName.Name} has no column '{name}' to return as a generated key.");
    }

    private static KeyQuery WithReturning(SqlStatement statement, SqlWrite write, string[] columns, SqlSyntax syntax)
    {
        string qualifier = syntax.ReturningSeesOtherTables ? $"{write.Qualifier}." : "";
        string list = string.Join(", ", columns.Select(name => qualifier + syntax.QuoteName(name)));
        return new KeyQuery(SqlStatement.Parse($"{statement.Text} RETURNING {list}", syntax)[0]);
    }

    private static KeyQuery WithInsertedKeys(SqlStatement statement, TableInfo table, string[] columns)
    {
        bool isUpdate = statement.Tokens.Is(StartOfWrite(statement.Tokens), "update");
        ColumnInfo? numbered = table.Columns.FirstOrDefault(column => column.IsAutoIncrement);
        if (isUpdate || numbered is null || !columns.SequenceEqual([numbered.Name]))
            throw new NotSupportedException("This database has no RETURNING, so only an INSERT has generated keys, and only in an auto-increment column. Select other values afterwards.");
        return new KeyQuery(statement, new ResultColumn(numbered.Name, numbered.TypeName));
    }

    private async ValueTask<KeyQuery?> CreateAsync(SqlStatement statement, ConnectionSession session, IoMode io)
    {
        if (WriteOf(statement) is not { } write)
            return null;
        if (write.HasReturning)
            return new KeyQuery(statement);
        if (!session.Syntax.HasReturning && !session.Provider.Capabilities.HasFlag(LobCapabilities.GeneratedKeys))
            throw new NotSupportedException("This provider cannot ask for generated keys. If the database has RETURNING, write that clause, or set SqlSyntax.HasReturning.");
        if (await session.ProviderSession.DescribeTableAsync(write.Table, fresh: true, io).ConfigureAwait(false) is not { } table)
            return null;

        string[] columns = names.Length == 0 ? [.. table.KeyNames] : Array.ConvertAll(names, name => Resolve(name, table));
        if (columns.Length == 0)
        {
            session.Context.Warn(new LobWarning($"There are no generated keys, because {table.QualifiedName.Name} has no key that this user may select. Name the columns to return.", "01000"));
            return null;
        }

        return session.Syntax.HasReturning ? WithReturning(statement, write, columns, session.Syntax) : WithInsertedKeys(statement, table, columns);
    }
}
