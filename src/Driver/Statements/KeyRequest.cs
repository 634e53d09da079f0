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

    /// <summary>Gives the statement with a RETURNING clause, or null if it has no keys to return.</summary>
    public async ValueTask<SqlStatement?> AddToAsync(SqlStatement statement, ConnectionSession session, IoMode io)
    {
        if (_last.Given == statement)
            return _last.Returning;
        SqlStatement? returning = null;
        if (SqlWrite.Parse(statement) is { } write)
        {
            TableInfo? table = write.HasReturning ? null : await session.Provider.DescribeTableAsync(write.Table, fresh: true, io).ConfigureAwait(false);
            string[] columns = table is null ? [] : names.Length == 0 ? [.. table.KeyNames] : Array.ConvertAll(names, name => Resolve(name, table));
            returning = write.HasReturning ? statement
                : columns.Length == 0 ? null
                : SqlStatement.Parse($"{statement.Text} RETURNING {string.Join(", ", columns.Select(SqlSyntax.Quote))}", session.Syntax)[0];
        }

        _last = (statement, returning);
        return returning;
    }

    private static string Resolve(string name, TableInfo table) =>
        (table.Columns.FirstOrDefault(column => column.Name == name) ?? table.Columns.FirstOrDefault(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase)))?.Name
            ?? throw new InvalidOperationException($"Table {table.QualifiedName.Name} has no column '{name}' to return as a generated key.");
}
