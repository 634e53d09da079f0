using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>How a column converts what is stored in it or compared with it. Where a name could mean several columns, the first of these counts.</summary>
internal enum Affinity
{
    Text,

    /// <summary>It is an expression, which converts nothing.</summary>
    Computed,

    /// <summary>It converts nothing, and so may hold decimals as text or as numbers.</summary>
    Untyped,
    Real,
    Numeric,
}

/// <summary>Finds the affinity of what a parameter meets, among the columns of all tables that the statement names.</summary>
internal sealed class Affinities(SqliteTokens tokens, SqliteDatabase database)
{
    private readonly Dictionary<SqlName, List<SqliteColumn>> _columns = [];

    public Affinity Of(ParameterUse use, IoMode io)
    {
        if (use.Position is var (index, count))
        {
            List<SqliteColumn> targets = ColumnsAfter(["into"], io);
            return targets.Count == count ? Of(targets[index]) : Affinity.Text;
        }

        if (NameIn(use.Other) is not { } name)
            return Affinity.Computed;
        List<SqliteColumn> columns = ColumnsAfter(use.Role == ParameterRole.Stored ? ["into", "update"] : ["into", "update", "from", "join", ","], io);
        List<Affinity> found = [.. columns.Where(column => SqliteSyntax.Rules.SameName(column.Name, name)).Select(Of)];
        bool isAlias = use.Role != ParameterRole.Stored && Enumerable.Range(0, tokens.Count).Any(i => tokens.IsName(i, name) && DefinesAlias(i, name));
        return found.Count == 0 || isAlias ? Affinity.Computed : found.Min();
    }

    // SQLite's own rules, in its order.
    private static Affinity Of(SqliteColumn column) => new DeclaredType(column.TypeName) switch
    {
        { NamesInteger: true } => Affinity.Numeric,
        { NamesText: true } => Affinity.Text,
        { IsMissing: true } => column.Source is null ? Affinity.Computed : Affinity.Untyped,
        var type when type.IsAny || type.Has("BLOB") => Affinity.Untyped,
        { NamesReal: true } => Affinity.Real,
        _ => Affinity.Numeric,
    };

    private string? NameIn(TokenRange? operand) =>
        operand is { } range && (range.First == range.Last || (tokens.Is(range.First + 1, ".") && OnlyDotted(range))) ? tokens.Name(range.Last) : null;

    private bool OnlyDotted(TokenRange range) => Enumerable.Range(range.First, range.Last - range.First).All(i => tokens.Is(i, ".") || tokens.Is(i + 1, "."));

    private bool DefinesAlias(int at, string name)
    {
        if (tokens.Is(at - 1, "as"))
            return !tokens.IsName(at - 2, name) || !tokens.Is(at - 3, "select", "distinct", ",", ".");
        bool followsExpression = tokens.Is(at - 1, ")", "end") && tokens.Is(tokens.ClauseOf(at), "select");
        int list = tokens.Parent(at), afterList = tokens.Closer(list) + 1;
        bool isColumnOfWith = tokens.Is(list, "(") && tokens.Is(afterList, "as") && tokens.Is(afterList + 1, "(", "not", "materialized");
        return followsExpression || isColumnOfWith;
    }

    private List<SqliteColumn> ColumnsAfter(string[] words, IoMode io)
    {
        List<SqliteColumn> columns = [];
        for (int i = 0; i < tokens.Count; i++)
        {
            if (!tokens.Is(i, words) || (tokens.Is(i, ",") && !tokens.Is(tokens.ClauseOf(i), "from")))
                continue;
            int start = tokens.Is(i + 1, "or") ? i + 3 : i + 1;
            if (!tokens.Is(start, "set") && tokens.TableAt(start) is { } table)
                columns.AddRange(ColumnsOf(table, io));
        }

        return columns;
    }

    private List<SqliteColumn> ColumnsOf(SqlName table, IoMode io)
    {
        if (!_columns.ContainsKey(table))
            _columns[table] = PreparedColumns.Of(table, database, io);
        return _columns[table];
    }
}
