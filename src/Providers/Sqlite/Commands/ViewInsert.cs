using LobDriver.Providers;
using static SQLitePCL.raw;

namespace LobDriver.Sqlite;

/// <summary>
/// An INSERT … RETURNING into a view. SQLite returns what the statement gave, and so NULL for a generated key.
/// Each column that shows a table's is read from the rows that the view's trigger inserted there instead.
/// </summary>
internal sealed class ViewInsert
{
    private readonly SessionState _session;
    private readonly SqlName _view;
    private readonly IReadOnlyList<string> _items;

    private ViewInsert(SessionState session, SqlName view, IReadOnlyList<string> items)
    {
        _session = session;
        _view = view;
        _items = items;
    }

    /// <summary>Gives null for any other statement. It takes no lock.</summary>
    public static ViewInsert? Recognize(SessionState session, SqlStatement sql)
    {
        if (sql.Effect != SqlEffect.Changes || sql.CountMentions("returning") == 0)
            return null;
        if (InsertIn(sql) is not { } insert || insert.SplitAtReturning() is not { } parts)
            return null;
        bool isTable = sqlite3_table_column_metadata(session.Database.Handle, insert.Table.Schema, insert.Table.Name, null, out string _, out _, out _, out _, out _) == SQLITE_OK;
        return isTable ? null : new ViewInsert(session, insert.Table, parts.Items);
    }

    /// <param name="start">Takes the statement's first step.</param>
    /// <param name="io">The I/O mode.</param>
    public async ValueTask<RowReader> RunAsync(Func<ValueTask<RowReader>> start, IoMode io)
    {
        List<ReturnedColumn> columns = FindColumns(io);
        using var written = new WrittenRows(_session.Hook, columns.Select(column => column.Table), countsUpdates: false);
        RowReader given = await start().ConfigureAwait(false);
        List<SqlValue[]> rows = [];
        List<SqlValue[]> stored;
        try
        {
            // Until its last row is read, the statement keeps other writers out.
            stored = columns.ConvertAll(column => ReadStored(column, written.Of(column.Table), io));
            while (await given.ReadAsync(io.Uncancellable).ConfigureAwait(false))
                rows.Add([.. Enumerable.Range(0, given.Columns.Count).Select(given.GetValue)]);
        }
        finally
        {
            await given.CloseAsync(io.Uncancellable).ConfigureAwait(false);
        }

        foreach ((ReturnedColumn column, SqlValue[] values) in columns.Zip(stored))
            Substitute(rows, column, values);
        return new BufferedRows(given.Columns, rows, given.RowsChanged);
    }

    private static SqlWrite? InsertIn(SqlStatement sql)
    {
        if (sql.Text.StartsWith("insert", StringComparison.OrdinalIgnoreCase))
            return SqlWrite.Parse(sql);

        // SqlWrite does not look past a WITH clause.
        var tokens = new SqliteTokens(sql.Text);
        for (int i = 0; i < tokens.Count; i++)
        {
            if (tokens.Is(i, "insert") || (tokens.Is(i, "replace") && tokens.Is(i + 1, "into")))
                return SqlWrite.Parse(SqlStatement.Parse(sql.Text[tokens.StartOf(i)..], SqliteSyntax.Rules)[0]);
        }

        return null;
    }

    private List<ReturnedColumn> FindColumns(IoMode io)
    {
        List<ReturnedColumn> found = [];
        if (_session.Catalog.Describe(_view, io) is not { } view)
            return found;
        foreach ((int ordinal, SqliteColumn? shown) in _items.SelectMany(item => ColumnsIn(item, view)).Index())
        {
            if (shown?.Source is var (name, column) && _session.Catalog.Describe(name, io) is { } table)
                found.Add(new ReturnedColumn(ordinal, table, column));
        }

        return found;
    }

    private static IReadOnlyList<SqliteColumn?> ColumnsIn(string item, SqliteTable view)
    {
        var tokens = new SqliteTokens(item);
        if (tokens.Is(0, "*"))
            return view.Columns;
        bool isName = tokens.Count == 1 || (tokens.Count == 3 && tokens.Is(1, "as"));
        return [isName && tokens.Name(0) is { } name ? view.Find(name) : null];
    }

    private SqlValue[] ReadStored(ReturnedColumn column, List<long> rowIds, IoMode io)
    {
        if (column.Table.RowId is null)
            return [];
        string query = $"SELECT {SqlSyntax.Quote(column.Name)} FROM {column.Table.Quoted} WHERE {column.Table.RowId} = ?1";
        List<SqlValue> values = [];
        foreach (long rowId in rowIds)
        {
            using SqliteRun run = _session.Database.Start(query, io.Uncancellable, SqlValue.From(rowId));
            if (!run.Step())
                return [];
            values.Add(run.Statement.GetValue(0, isUtf8: false));
        }

        return [.. values];
    }

    private void Substitute(List<SqlValue[]> rows, ReturnedColumn column, SqlValue[] values)
    {
        if (values.Length != rows.Count)
        {
            _session.Context.Warn(new LobWarning(
                $"The value returned for {column.Table.Name}.{column.Name} is the one that the statement gave, because the trigger of {_view.Name} was not seen "
                + "to insert one row there for each of the view's. Select the rows to see what is stored.",
                "01000"));
            return;
        }

        for (int i = 0; i < rows.Count; i++)
            rows[i][column.Ordinal] = values[i];
    }

    private sealed record ReturnedColumn(int Ordinal, SqliteTable Table, string Name);
}
