using LobDriver.Providers;

namespace LobDriver.Planning;

/// <summary>
/// Rewrites a select list so that LOBs come as locators. A lazy column is replaced in place by the head of its value;
/// lengths and row identities follow the caller's columns, so that ordinals keep their meaning.
/// A place is a position among the caller's columns followed by those hidden ones.
/// </summary>
internal sealed class SelectRewriter
{
    // How much of a LOB that is not selected is compared, to tell whether its row has changed.
    private const int MinWitnessSize = 1024;

    private readonly SelectShape _shape;
    private readonly LobFetchMode _mode;
    private readonly int _prefetchSize;
    private readonly List<SelectItem> _items;
    private readonly List<Output> _outputs;
    private readonly List<string> _hidden = [];
    private readonly Dictionary<int, (string Head, int LengthPlace)> _lazy = [];
    private readonly int _firstWildcard;
    private readonly int[] _owned;

    public SelectRewriter(SelectShape shape, List<SelectItem> items, LobFetchMode mode, int prefetchSize)
    {
        _shape = shape;
        (_mode, _prefetchSize) = (mode, prefetchSize);
        _items = items;
        _outputs = [.. items.SelectMany(item => item.Outputs)];
        _firstWildcard = _outputs.FindIndex(output => output.IsWildcard) is >= 0 and var first ? first : _outputs.Count;

        // Between two stars of unknown width, a column's place is unknown.
        int lastWildcard = _outputs.FindLastIndex(output => output.IsWildcard);
        _owned = [.. Enumerable.Range(0, _outputs.Count).Where(i => (i < _firstWildcard || i > lastWildcard) && _outputs[i].Column is not null)];
    }

    private SqlSyntax Syntax => _shape.Tokens.Syntax;

    public QueryPlan Rewrite(SqlStatement statement, List<TableInfo> assumed, bool needsBaseRow)
    {
        foreach (int i in _owned.Where(IsLazy))
            MakeLazy(i);

        bool hasWildcard = _firstWildcard < _outputs.Count;
        FromItem? only = needsBaseRow && !hasWildcard && _shape.Sources is [{ Table: not null } item] ? item : null;
        HashSet<FromItem> identified = [.. _owned.Where(i => _outputs[i].Column!.Kind != LobColumnKind.None).Select(i => _outputs[i].Owner!)];
        if (only is not null)
            identified.Add(only);

        Dictionary<FromItem, int[]> identities = [];
        foreach (FromItem source in _shape.Sources.Where(source => source.Table is not null))
            identities[source] = identified.Contains(source) ? [.. source.Table!.Identity.Select(part => PlaceOf(part, source))] : [];
        List<(int Place, string Sql, ColumnInfo? Column)> witnesses = only is null ? [] : Witnesses(only);


        // Slots count from the end, so they are known only now that nothing more is hidden.
        var sources = identities.ToDictionary(pair => pair.Key, pair => new RowSource(pair.Key.Table!, Array.ConvertAll(pair.Value, SlotOf)));
        string select = RenderSelect(spellsOutStars: identified.Count > 0);
        string guards = string.Concat(assumed.Select((table, i) => table.Guard is null ? "" : $", {table.Guard} {HiddenName("g", i)}"));
        return new QueryPlan(_hidden.Count == 0 && guards.Length == 0 ? statement : Render(select, guards), QueryPlan.NoOwner)
        {
            Written = statement,
            AssumedTables = assumed,
            HiddenCount = _hidden.Count,
            Traced = Array.ConvertAll(_owned, i => Trace(i, sources[_outputs[i].Owner!])),
            Qualifiers = [.. Qualifiers()],
            BaseRow = only is null ? null : CreateBaseRow(only, sources[only], select, [.. witnesses.Select(witness => new Witness(SlotOf(witness.Place), witness.Sql, witness.Column))]),
        };
    }

    private string HiddenName(string kind, int number) => Syntax.QuoteName(FormattableString.Invariant($"lob${kind}{number}"));

    private string LabelOf(int output) => _outputs[output].Alias ?? _outputs[output].Column!.Name;

    private void MakeLazy(int i)
    {
        (string sql, FromItem? owner, ColumnInfo? column, _, _, _) = _outputs[i];
        TableInfo table = owner!.Table!;
        string head = table.SelectHead(owner.Qualifier!, column!, sql, _prefetchSize);
        int lengthPlace = Hide(table.SelectLength(column!, sql));
        _lazy[i] = (head, lengthPlace);
    }

    private TracedColumn Trace(int i, RowSource source)
    {
        Index? length = _lazy.TryGetValue(i, out var lazy) ? SlotOf(lazy.LengthPlace) : default(Index?);
        return new TracedColumn(SlotOf(i), source, _outputs[i].Column!, LabelOf(i), length);
    }

    private bool IsLazy(int i)
    {
        ColumnInfo column = _outputs[i].Column!;
        bool wanted = column.Kind is LobColumnKind.Binary or LobColumnKind.LargeText || (column.Kind == LobColumnKind.Text && _mode == LobFetchMode.Lazy);
        return wanted
            && !_shape.UsesLabel(LabelOf(i), isAlias: !_shape.Tokens.Syntax.SameName(LabelOf(i), column.Name))
            && !_shape.SortsByNumber(i < _firstWildcard ? i + 1 : null);
    }

    private int PlaceOf(IdentityPart part, FromItem owner) =>
        Array.FindIndex(_owned, i => _outputs[i].Owner == owner && _outputs[i].Column == part.Column && !_lazy.ContainsKey(i)) is >= 0 and var found
            ? _owned[found]
            : Hide(part.Select(owner.Qualifier!));

    private int Hide(string expression)
    {
        _hidden.Add(expression);
        return _outputs.Count + _hidden.Count - 1;
    }

    private Index SlotOf(int place) => place < _firstWildcard ? place : ^(_outputs.Count + _hidden.Count - place);

    // The selected columns, and then the row's version or else all its other columns; of a LOB, its length and head.
    private List<(int Place, string Sql, ColumnInfo? Column)> Witnesses(FromItem only)
    {
        List<(int, string, ColumnInfo?)> witnesses = [];
        foreach (int i in _owned)
        {
            bool isLazy = _lazy.TryGetValue(i, out var lazy);
            witnesses.Add((i, isLazy ? lazy.Head : _outputs[i].Sql, _outputs[i].Column));
            if (isLazy)
                witnesses.Add((lazy.LengthPlace, _hidden[lazy.LengthPlace - _outputs.Count], _outputs[i].Column));
        }

        TableInfo table = only.Table!;
        IEnumerable<(string Sql, ColumnInfo? Column)> hidden = table.SelectVersion(only.Qualifier!) is { } version
            ? [(version, null)]
            : table.Columns.Except(_owned.Select(i => _outputs[i].Column!)).SelectMany(column => Unselected(only, column).Select(sql => (sql, (ColumnInfo?)column)));
        witnesses.AddRange(hidden.Select(witness => (Hide(witness.Sql), witness.Sql, witness.Column)));
        return witnesses;
    }

    private string[] Unselected(FromItem only, ColumnInfo column)
    {
        string reference = $"{only.Qualifier}.{Syntax.QuoteName(column.Name)}";
        return column.Kind is LobColumnKind.None or LobColumnKind.Reference
            ? [reference]
            : [only.Table!.SelectHead(column, reference, Math.Max(_prefetchSize, MinWitnessSize)), only.Table.SelectLength(column, reference)];
    }

    private BaseRow CreateBaseRow(FromItem only, RowSource source, string select, Witness[] witnesses)
    {
        SqlTokens tokens = _shape.Tokens;
        IEnumerable<int> head = Enumerable.Range(0, _shape.From);
        string table = Syntax.QuoteName(source.Table.QualifiedName);
        string from = only.HasAlias ? $"{table} {only.Qualifier}" : table;
        IEnumerable<bool> isWindowed = tokens.SplitAtCommas(_shape.ListStart, _shape.From).Zip(_items).SelectMany(
            item => item.Second.Outputs.Select(_ => Enumerable.Range(item.First.Start, item.First.End - item.First.Start).Any(i => tokens.Is(i, "over"))));
        int[] windowed = [.. isWindowed.Index().Where(output => output.Item).Select(output => output.Index)];
        int windows = tokens.Find(_shape.Tail, "window");
        return new BaseRow(source, from, only.Qualifier!, select, head.Count(i => tokens.Is(i, SqlTokenKind.Parameter)), windowed, witnesses)
        {
            WindowClause = windowed.Length > 0 && windows < tokens.Count ? tokens.Text(windows, tokens.Find(windows + 1, "order", "limit", "offset", "fetch", "for")) : "",
        };
    }

    private IEnumerable<(Index, string)> Qualifiers()
    {
        int lastWildcard = _outputs.FindLastIndex(output => output.IsWildcard);
        foreach ((int i, Output output) in _outputs.Index().Where(entry => entry.Index < _firstWildcard || entry.Index > lastWildcard))
        {
            foreach (string name in new[] { output.Owner?.Exposed ?? output.Qualifier, output.Owner?.TableName?.Name }.OfType<string>())
                yield return (SlotOf(i), name);
        }
    }

    // A star is spelled out where rows are identified, so that each place holds the column that the plan names.
    private string RenderSelect(bool spellsOutStars)
    {
        List<string> list = [];
        int first = 0;
        foreach (SelectItem item in _items)
        {
            IEnumerable<int> own = Enumerable.Range(first, item.Outputs.Count);
            bool isRewritten = own.Any(_lazy.ContainsKey) || (spellsOutStars && item.IsStar);
            list.AddRange(isRewritten ? own.Select(SqlOf) : [item.Sql]);
            first += item.Outputs.Count;
        }

        list.AddRange(_hidden.Select((sql, i) => $"{sql} AS {HiddenName("h", i)}"));

        // A comment after SELECT may be a hint.
        SqlTokens tokens = _shape.Tokens;
        string beforeList = tokens.Sql[tokens[0].Start..tokens[_shape.ListStart].Start].TrimEnd(' ');
        return $"{beforeList} {string.Join(", ", list)}";
    }

    private string SqlOf(int output) => _lazy.TryGetValue(output, out var lazy) ? $"{lazy.Head} AS {HiddenName("v", output)}" : _outputs[output].Sql;

    private SqlStatement Render(string select, string guards)
    {
        SqlTokens tokens = _shape.Tokens;
        string tail = _shape.Tail < tokens.Count ? tokens.Text(_shape.Tail, tokens.Count) : "";
        return SqlStatement.Parse($"{select} {tokens.Text(_shape.From, _shape.Tail)}{guards} {tail}", tokens.Syntax)[0];
    }
}
