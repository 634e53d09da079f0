using LobDriver.Providers;

namespace LobDriver.Planning;

/// <summary>
/// Rewrites a select list so that LOBs come as locators. A lazy column is replaced in place by the head of its value;
/// lengths and row identities follow the caller's columns, so that ordinals keep their meaning.
/// </summary>
internal sealed class QueryPlanner
{
    private const string NoOwner = "the column is an expression, or comes from a view, a subquery or a table whose rows cannot be identified";

    private readonly SelectShape _shape;
    private readonly LobOptions _options;
    private readonly List<SelectItem> _items;
    private readonly List<Output> _outputs;
    private readonly List<string> _hidden = [];
    private readonly Dictionary<int, string> _heads = [];
    private readonly Dictionary<FromItem, Place[]> _identities = [];
    private readonly int _firstWildcard;
    private readonly int _lastWildcard;

    private QueryPlanner(SelectShape shape, List<SelectItem> items, LobOptions options)
    {
        _shape = shape;
        _options = options;
        _items = items;
        _outputs = [.. items.SelectMany(item => item.Outputs)];
        _firstWildcard = _outputs.FindIndex(output => output.IsWildcard) is >= 0 and var first ? first : _outputs.Count;
        _lastWildcard = _outputs.FindLastIndex(output => output.IsWildcard);
    }

    public static async ValueTask<QueryPlan> PlanAsync(SqlStatement statement, ProviderSession provider, LobOptions options, IoMode io)
    {
        if (options.FetchMode == LobFetchMode.Snapshot)
            return new QueryPlan(statement, "LobOptions.FetchMode is Snapshot");
        if (SelectShape.Parse(statement, provider, out string reason) is not { } shape)
            return new QueryPlan(statement, reason);
        if (!HasDistinctQualifiers(shape) || !new SelectList(shape).MayNameColumns())
            return new QueryPlan(statement, NoOwner);

        List<TableInfo> assumed = [];
        bool allFound = true;
        foreach (FromItem item in shape.Sources)
        {
            if (item.TableName is not { } name)
                continue;
            TableInfo? table = await provider.DescribeTableAsync(name, io).ConfigureAwait(false);
            allFound &= table is not null;
            if (table is not null && !assumed.Contains(table))
                assumed.Add(table);
            item.Table = table is { Identity.Count: > 0 } ? table : null;
        }

        return new QueryPlanner(shape, new SelectList(shape).Resolve(), options).Rewrite(statement, assumed) with { IsReusable = allFound };
    }

    private static bool HasDistinctQualifiers(SelectShape shape) => shape.Sources.TrueForAll(item => IsAddressable(item, shape));

    // Two items may share a name only if both are spelled with different schemas.
    private static bool IsAddressable(FromItem item, SelectShape shape) => item.Exposed is null || shape.Sources.TrueForAll(other =>
        other == item || other.Exposed is null || !shape.Tokens.Syntax.SameName(other.Exposed, item.Exposed)
        || (item is { HasAlias: false, TableName.Schema: { } ours } && other is { HasAlias: false, TableName.Schema: { } theirs } && !shape.Tokens.Syntax.SameName(ours, theirs)));

    private static string HiddenName(string kind, int number) => SqlSyntax.Quote(FormattableString.Invariant($"lob${kind}{number}"));

    private QueryPlan Rewrite(SqlStatement statement, List<TableInfo> assumed)
    {
        int[] traced = [.. Enumerable.Range(0, _outputs.Count).Where(i => HasKnownPlace(i) && _outputs[i].Column is { Kind: not LobColumnKind.None })];
        Dictionary<int, Place> lengths = [];
        foreach (int i in traced.Where(IsLazy))
        {
            (string sql, FromItem? owner, ColumnInfo? column, _, _) = _outputs[i];
            _heads[i] = $"{owner!.Table!.SelectHead(column!, sql, _options.PrefetchSize)} AS {HiddenName("v", i)}";
            lengths[i] = Hide(owner.Table.SelectLength(column!, sql));
        }

        foreach (FromItem owner in traced.Select(i => _outputs[i].Owner!).Distinct())
            _identities[owner] = [.. owner.Table!.Identity.Select(part => PlaceOf(part, owner))];

        var sources = _identities.ToDictionary(pair => pair.Key, pair => new RowSource(pair.Key.Table!, Array.ConvertAll(pair.Value, ToIndex)));
        string guards = string.Concat(assumed.Select((table, i) => table.Guard is null ? "" : $", {table.Guard} {HiddenName("g", i)}"));
        return new QueryPlan(_hidden.Count == 0 && guards.Length == 0 ? statement : Render(traced, guards), NoOwner)
        {
            AssumedTables = assumed,
            HiddenCount = _hidden.Count,
            Traced = Array.ConvertAll(traced, i => new TracedColumn(
                ToIndex(new Place(i)),
                sources[_outputs[i].Owner!],
                _outputs[i].Column!,
                _outputs[i].Alias ?? _outputs[i].Column!.Name,
                lengths.TryGetValue(i, out Place length) ? ToIndex(length) : default(Index?))),
        };
    }

    private bool HasKnownPlace(int output) => output < _firstWildcard || output > _lastWildcard;

    private bool IsLazy(int i)
    {
        Output output = _outputs[i];
        bool wanted = output.Column!.Kind is LobColumnKind.Binary or LobColumnKind.LargeText
            || (output.Column.Kind == LobColumnKind.Text && _options.FetchMode == LobFetchMode.Lazy);
        string label = output.Alias ?? output.Column.Name;
        return wanted
            && !_shape.UsesLabel(label, isAlias: !_shape.Tokens.Syntax.SameName(label, output.Column.Name))
            && !_shape.SortsByNumber(i < _firstWildcard ? i + 1 : null);
    }

    private Place PlaceOf(IdentityPart part, FromItem owner)
    {
        for (int i = 0; i < _outputs.Count && part.Column is not null; i++)
        {
            if (_outputs[i].Owner == owner && _outputs[i].Column == part.Column && HasKnownPlace(i) && !_heads.ContainsKey(i))
                return new Place(i);
        }

        return Hide(part.Select(owner.Qualifier!));
    }

    private Place Hide(string expression)
    {
        _hidden.Add($"{expression} AS {HiddenName("h", _hidden.Count)}");
        return new Place(_outputs.Count + _hidden.Count - 1);
    }

    private Index ToIndex(Place place) => place.Number < _firstWildcard ? place.Number : ^(_outputs.Count + _hidden.Count - place.Number);

    // A star with a traced column is spelled out, so that each place holds the column that the plan names.
    private SqlStatement Render(int[] traced, string guards)
    {
        List<string> list = [];
        int first = 0;
        foreach (SelectItem item in _items)
        {
            IEnumerable<int> own = Enumerable.Range(first, item.Outputs.Count);
            list.AddRange(own.Any(i => _heads.ContainsKey(i) || (item.Outputs.Count > 1 && traced.Contains(i))) ? own.Select(i => _heads.GetValueOrDefault(i) ?? _outputs[i].Sql) : [item.Sql]);
            first += item.Outputs.Count;
        }

        SqlTokens tokens = _shape.Tokens;
        string sql = $"{tokens.Text(0, _shape.ListStart)} {string.Join(", ", list.Concat(_hidden))} {tokens.Text(_shape.From, _shape.Tail)}{guards}";
        if (_shape.Tail < tokens.Count)
            sql += " " + tokens.Text(_shape.Tail, tokens.Count);
        return SqlStatement.Parse(sql, tokens.Syntax)[0];
    }

    /// <summary>A position among the outputs followed by the hidden columns.</summary>
    private readonly record struct Place(int Number);
}
