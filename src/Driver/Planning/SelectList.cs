using LobDriver.Providers;

namespace LobDriver.Planning;

/// <summary>A result column as the select list gives it, or a star whose columns are unknown.</summary>
/// <param name="Sql">The SQL of the value, without any alias if the owner is known.</param>
/// <param name="Owner">The FROM item that provably owns the column.</param>
/// <param name="Column">The owner's column.</param>
/// <param name="Alias">The alias of an owned column.</param>
/// <param name="IsWildcard">Whether this stands for an unknown number of columns.</param>
/// <param name="Qualifier">The name before the dot, where the owner is not a known table.</param>
internal sealed record Output(string Sql, FromItem? Owner = null, ColumnInfo? Column = null, string? Alias = null, bool IsWildcard = false, string? Qualifier = null);

/// <summary>One comma-separated item of a select list, and the columns that it yields.</summary>
internal sealed record SelectItem(string Sql, bool IsStar, List<Output> Outputs);

/// <summary>Resolves a select list against the described tables. It names an owner only where there can be no other.</summary>
internal sealed class SelectList(SelectShape shape)
{
    private static readonly string[] NeverColumns =
    [
        "null", "true", "false", "not", "user", "session_user", "system_user", "current_user", "current_role", "current_catalog",
        "current_schema", "current_date", "current_time", "current_timestamp", "localtime", "localtimestamp",
    ];

    // The rewrite drops a lazy column's alias, and would hide the mistake of using one of these.
    private static readonly string[] NeverAliases =
    [
        "all", "and", "as", "between", "case", "collate", "distinct", "else", "exists", "from", "group", "having", "in", "is", "isnull", "join", "limit", "not", "notnull",
        "null", "on", "or", "order", "select", "then", "using", "when", "where",
    ];

    private static readonly string[] NeverBareAliases = [.. NeverAliases, "cross", "filter", "full", "inner", "left", "natural", "outer", "over", "right"];

    private readonly SqlTokens _tokens = shape.Tokens;

    /// <summary>Whether the list is well formed and has a star or a plain name, so that the catalog matters.</summary>
    public bool MayNameColumns()
    {
        List<(int Start, int End)> items = _tokens.SplitAtCommas(shape.ListStart, shape.From);
        return items.TrueForAll(item => item.Start < item.End) && items.Exists(item => IsStar(item.Start, item.End) || ReadReference(item.Start, item.End) is not null);
    }

    public List<SelectItem> Resolve()
    {
        List<SelectItem> items = [];
        foreach ((int start, int end) in _tokens.SplitAtCommas(shape.ListStart, shape.From))
        {
            // SQLite labels an expression by its text, with any comment after it.
            string sql = _tokens.Sql[_tokens[start].Start.._tokens[end].Start];
            if (IsStar(start, end))
                items.AddRange(StarItems(sql, ExpandStar(start, end) ?? [new Output(sql, IsWildcard: true)]));
            else
                items.Add(new SelectItem(sql, IsStar: false, [ResolveColumn(start, end) ?? new Output(sql)]));
        }

        return items;
    }

    private List<Output> ColumnsOf(FromItem item, TableInfo table, string? qualifier) =>
        [.. table.Columns.Select(column => new Output($"{qualifier}.{_tokens.Syntax.QuoteName(column.Name)}", item, column))];

    // SQLite takes no schema before a star, so there the name alone must tell the item.
    private List<Output>? ColumnsOf(FromItem item)
    {
        if (item.Table is { } table)
            return ColumnsOf(item, table, item.Qualifier);
        if (item.Exposed is null || FindItem([item.Exposed]) != item)
            return null;
        return [new Output($"{_tokens.Syntax.QuoteName(item.Exposed)}.*", IsWildcard: true)];
    }

    // In SQLite ORDER BY takes a star's columns for aliases, which spelled out they are only with AS.
    private IEnumerable<SelectItem> StarItems(string sql, List<Output> outputs)
    {
        bool needsAliases = _tokens.Syntax.IsLenient && outputs.Exists(output => output.Column is { } column && shape.UsesLabel(column.Name, isAlias: false));
        if (!needsAliases)
            return [new SelectItem(sql, IsStar: true, outputs)];
        return outputs.Select(output => new SelectItem(WithOwnNameAsAlias(output), output.IsWildcard, [output]));
    }

    private string WithOwnNameAsAlias(Output output) => output.Column is { } column ? $"{output.Sql} AS {_tokens.Syntax.QuoteName(column.Name)}" : output.Sql;

    private bool Same(string? left, string? right) => left is not null && right is not null && _tokens.Syntax.SameName(left, right);

    // PostgreSQL also expands a star in brackets, or one with an alias.
    private bool IsStar(int start, int end) =>
        (end == start + 1 && _tokens.Is(start, '*')) || Enumerable.Range(start, end - start).Any(i =>
            _tokens.Is(i, '*') && _tokens.Is(i - 1, '.') && Enumerable.Range(start, _tokens[i].Depth).All(open => _tokens.Is(open, '(') && !_tokens.Is(open + 1, "select")));

    private List<Output>? ExpandStar(int start, int end)
    {
        if (end == start + 1)
            return ExpandAll();
        int at = start;
        List<string> qualifier = _tokens.ReadDottedName(ref at);
        if (at != end - 2 || FindItem(qualifier) is not { Table: { } table } item)
            return null;

        // SQLite takes no schema here. Left of a right join, it gives the merged value of a column that a later join merges.
        List<FromItem> later = shape.Sources[(shape.Sources.IndexOf(item) + 1)..];
        bool differs = qualifier.Count > 1 || (later.Exists(source => source.IsRightOrFull) && later.Exists(source => source.Merges));
        return differs && _tokens.Syntax.IsLenient ? null : ColumnsOf(item, table, _tokens.Text(start, at));
    }

    private List<Output>? ExpandAll()
    {
        List<Output> all = [];
        int joinStart = 0;
        foreach (FromItem item in shape.Sources)
        {
            if (item.FollowsComma && _tokens.Syntax.JoinColumnsFirst)
                joinStart = all.Count;
            if (ColumnsOf(item) is not { } columns || (item.Merges && !TryMerge(all, joinStart, item, columns)))
                return null;
            all.AddRange(columns);
        }

        return all;
    }

    // Drops the right side's copy of each joined column, and moves the left side's first where the database does.
    private bool TryMerge(List<Output> all, int joinStart, FromItem item, List<Output> right)
    {
        List<Output> left = all[joinStart..];
        if (shape.Sources.Exists(source => source.IsRightOrFull) || left.Concat(right).Any(output => output.IsWildcard))
            return false;
        List<string> names = item.IsNatural
            ? [.. left.Select(output => output.Column!.Name).Where(name => right.Exists(output => Same(output.Column!.Name, name)))]
            : item.Using;
        foreach (string name in names)
        {
            if (left.FindAll(output => Same(output.Column!.Name, name)) is not [Output kept] || right.Find(output => Same(output.Column!.Name, name)) is not { } dropped)
                return false;
            right.Remove(dropped);
            if (!_tokens.Syntax.JoinColumnsFirst)
                continue;
            if (kept.Column!.TypeName != dropped.Column!.TypeName)
                return false;
            all.Remove(kept);
            all.Insert(joinStart, kept);
            joinStart++;
        }

        return true;
    }

    /// <summary>Reads an item that is a dotted name and perhaps an alias.</summary>
    private (List<string> Parts, int NameEnd, string? Alias)? ReadReference(int start, int end)
    {
        int at = start;
        List<string> parts = _tokens.ReadDottedName(ref at);
        if (parts.Count == 0 || at > end || (parts.Count == 1 && _tokens.Is(start, NeverColumns)))
            return null;
        if (at == end)
            return (parts, at, null);
        return IsAlias(at, end) ? (parts, at, _tokens.Name(end - 1)) : null;
    }

    private bool IsAlias(int start, int end)
    {
        int name = end - 1;
        if (!_tokens.IsName(name))
            return false;
        if (name == start)
            return !_tokens.Is(name, NeverBareAliases);
        bool isMistake = _tokens.Syntax.IsLenient && _tokens.Is(name, NeverAliases);
        return name == start + 1 && _tokens.Is(start, "as") && !isMistake;
    }

    private Output? ResolveColumn(int start, int end)
    {
        if (ReadReference(start, end) is not var (parts, at, alias))
            return null;
        FromItem? owner = parts.Count > 1 ? FindItem(parts[..^1]) : FindOwner(parts[0]);
        return owner?.Table?.Columns.FirstOrDefault(column => Same(column.Name, parts[^1])) is { } found
            ? new Output(_tokens.Text(start, at), owner, found, alias)
            : new Output(_tokens.Text(start, end), Qualifier: parts.Count > 1 ? parts[^2] : null);
    }

    private FromItem? FindItem(List<string> qualifier)
    {
        if (qualifier.Count is not (1 or 2))
            return null;
        List<FromItem> matches = shape.Sources.FindAll(item => Same(item.Exposed, qualifier[^1]));
        if (matches.Count > 1 && qualifier.Count == 2 && matches.TrueForAll(item => item.TableName?.Schema is not null))
            matches = matches.FindAll(item => Same(item.TableName?.Schema, qualifier[0]));
        return matches is [FromItem only] ? only : null;
    }

    // If an unknown item had the column too the query would fail as ambiguous, unless a join merges the two.
    private FromItem? FindOwner(string name)
    {
        bool mayBeMerged = shape.Sources.Exists(item => item.Using.Exists(merged => Same(merged, name)))
            || (shape.Sources.Exists(item => item.IsNatural) && shape.Sources.Exists(item => item.Table is null));
        return !mayBeMerged && shape.Sources.FindAll(item => item.Table?.Columns.Any(column => Same(column.Name, name)) == true) is [FromItem only] ? only : null;
    }
}
