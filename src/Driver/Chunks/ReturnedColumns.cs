using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Chunks;

/// <summary>Tells whether the RETURNING clauses of a command may give the pointers of a chunked column.</summary>
internal sealed class ReturnedColumns(ConnectionSession session)
{
    private readonly HashSet<SqlName> _checked = [];

    public async ValueTask<bool> MayBeChunkedAsync(IEnumerable<SqlStatement> statements, IoMode io)
    {
        foreach (SqlStatement statement in statements.Where(statement => statement.HasReturning))
        {
            if (TableOf(statement) is not { } table || PlainNamesIn(statement.Tokens) is not { } names)
                return true;
            if (await MayBeChunkedAsync(table, names, io).ConfigureAwait(false))
                return true;
        }

        return false;
    }

    /// <summary>Gives the one table whose columns the statement can return, or null if its text does not prove that.</summary>
    private static SqlName? TableOf(SqlStatement statement)
    {
        SqlTokens tokens = statement.Tokens;
        if (tokens.Is(0, "insert"))
            return statement.Writing?.Table;
        if (tokens.Is(0, "update"))
            return tokens.Find(0, "from") == tokens.Count ? statement.Writing?.Table : null;

        int afterFrom = 2;
        bool isPlainDelete = tokens.Is(0, "delete") && tokens.Find(0, "using", "only") == tokens.Count;
        return isPlainDelete ? tokens.ReadTableName(ref afterFrom) : null;
    }

    /// <summary>Gives null unless each returned item is a bare name or a number.</summary>
    private static string[]? PlainNamesIn(SqlTokens tokens)
    {
        List<(int Start, int End)> items = tokens.SplitAtCommas(tokens.Find(0, "returning") + 1, tokens.Count);
        items.RemoveAll(item => item.End == item.Start + 1 && tokens.Is(item.Start, SqlTokenKind.Number));
        bool arePlain = items.TrueForAll(item => item.End == item.Start + 1 && tokens.IsName(item.Start));
        return arePlain ? [.. items.Select(item => tokens.Name(item.Start))] : null;
    }

    private async ValueTask<bool> MayBeChunkedAsync(SqlName name, string[] columns, IoMode io)
    {
        TableInfo? table = await session.ProviderSession.DescribeTableAsync(name, fresh: false, io).ConfigureAwait(false);
        if (table is null || Array.TrueForAll(columns, column => Find(table, column) is { Kind: LobColumnKind.None }))
            return false;

        bool isUnchecked = _checked.Add(name);
        if (isUnchecked && !await session.ProviderSession.IsCurrentAsync(table, io).ConfigureAwait(false))
            table = await session.ProviderSession.DescribeTableAsync(name, fresh: true, io).ConfigureAwait(false);
        return table is not null && Array.Exists(columns, column => MayBeChunked(table, Find(table, column)));
    }

    // A view's description does not tell where its columns come from.
    private static bool MayBeChunked(TableInfo table, ColumnInfo? column) =>
        column is { ChunkedId: not null } || (column is { Kind: not LobColumnKind.None } && table.Identity.Count == 0);

    private ColumnInfo? Find(TableInfo table, string name) => table.Columns.FirstOrDefault(column => session.Syntax.SameName(column.Name, name));
}
