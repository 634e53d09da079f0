using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Statements;

/// <summary>Makes inserts and updates return columns of the rows that they write.</summary>
/// <param name="names">The columns, or none for the table's key.</param>
internal sealed class KeyRequest(string[] names)
{
    private (SqlStatement? Given, SqlStatement? Returning) _last;

    public static KeyRequest? Of(bool wanted) => wanted ? new KeyRequest([]) : null;

    public static KeyRequest Of(IReadOnlyList<string> keyColumns)
    {
        ArgumentNullException.ThrowIfNull(keyColumns);
        return keyColumns.Count == 0 || keyColumns.Any(string.IsNullOrEmpty) ? throw new ArgumentException("Name at least one column, and no empty one.", nameof(keyColumns)) : new([.. keyColumns]);
    }

    /// <summary>Reads the INSERT or UPDATE that a statement is, after any WITH clause.</summary>
    public static SqlWrite? WriteOf(SqlStatement statement)
    {
        SqlTokens tokens = statement.Tokens;
        int start = tokens.Is(0, "with") ? tokens.Find(0, "select", "insert", "replace", "update", "delete", "merge") : 0;
        return start == tokens.Count ? null : SqlWrite.Parse(start == 0 ? statement : SqlStatement.Parse(tokens.Text(start, tokens.Count), tokens.Syntax)[0]);
    }

    /// <summary>Gives the statement with a RETURNING clause, or null if it has no keys to return.</summary>
    public async ValueTask<SqlStatement?> AddToAsync(SqlStatement statement, ConnectionSession session, IoMode io)
    {
        if (_last.Given == statement)
            return _last.Returning;
        if (WriteOf(statement) is not { } write)
            return null;
        if (write.HasReturning)
            return (_last = (statement, statement)).Returning;
        if (!session.Syntax.HasReturning)
            throw new NotSupportedException("This provider cannot ask for generated keys. If the database has RETURNING, write that clause, or set SqlSyntax.HasReturning.");
        if (await session.Provider.DescribeTableAsync(write.Table, fresh: true, io).ConfigureAwait(false) is not { } table)
            return null;
        string qualifier = session.Syntax.ReturningSeesOtherTables ? $"{write.Qualifier}." : "";
        string columns = string.Join(", ", (names.Length == 0 ? table.KeyNames : names.Select(name => Resolve(name, table))).Select(name => qualifier + SqlSyntax.Quote(name)));
        if (columns.Length == 0)
        {
            session.Context.Warn(new LobWarning($"There are no generated keys, because {table.QualifiedName.Name} has no key that this user may select. Name the columns to return.", "01000"));
            return null;
        }

        _last = (statement, SqlStatement.Parse($"{statement.Text} RETURNING {columns}", session.Syntax)[0]);
        return _last.Returning;
    }

    private static string Resolve(string name, TableInfo table) =>
        (table.Columns.FirstOrDefault(column => column.Name == name) ?? table.Columns.FirstOrDefault(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase)))?.Name
            ?? throw new InvalidOperationException($"Table {table.QualifiedName.Name} has no column '{name}' to return as a generated key.");
}
