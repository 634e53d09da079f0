using System.Runtime.CompilerServices;
using LobDriver.Planning;
using LobDriver.Providers;

namespace LobDriver.Rows;

/// <summary>The caller's columns of a result: their labels, and the rows that they trace to.</summary>
internal sealed class ColumnMap
{
    private readonly TracedColumn?[] _traced;
    private readonly int _width;
    private Dictionary<string, int>? _ordinals;

    public ColumnMap(QueryPlan plan, IReadOnlyList<ResultColumn> fetched)
    {
        Plan = plan;
        Fetched = fetched;
        _width = fetched.Count;
        _traced = new TracedColumn?[fetched.Count - plan.HiddenCount];
        foreach (TracedColumn column in plan.Traced)
            _traced[Ordinal(column.Slot)] = column;
    }

    public QueryPlan Plan { get; }

    public IReadOnlyList<ResultColumn> Fetched { get; }

    public int Count => _traced.Length;

    public TracedColumn? Traced(int ordinal) => _traced[ordinal];

    /// <summary>Whether the row holds only the head of the column's value.</summary>
    public bool IsLazy(int ordinal) => _traced[ordinal] is { Length: not null };

    public string Label(int ordinal) => IsLazy(ordinal) ? _traced[ordinal]!.Label : Fetched[ordinal].Label;

    /// <summary>The column as messages name it.</summary>
    public string Describe(int ordinal) => FormattableString.Invariant($"{ordinal + 1} ('{Label(ordinal)}')");

    public int Ordinal(Index slot) => slot.GetOffset(_width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Resolve(ColumnKey column) => column.Index >= 1 && column.Index <= _traced.Length ? column.Index - 1 : Find(column);

    private int Find(ColumnKey column)
    {
        if (column.Label is not { } label)
            throw new ArgumentOutOfRangeException(nameof(column), column.Index, FormattableString.Invariant($"Columns are numbered from 1 to {Count}."));
        if (_ordinals is null)
        {
            _ordinals = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
            for (int i = 0; i < Count; i++)
                _ordinals.TryAdd(Label(i), i);
            foreach ((Index slot, string qualifier) in Plan.Qualifiers)
                _ordinals.TryAdd($"{qualifier}.{Label(Ordinal(slot))}", Ordinal(slot));
            foreach ((Index slot, string qualifier) in Plan.Qualifiers)
                _ordinals.TryAdd($"{qualifier}.{Traced(Ordinal(slot))?.Column.Name ?? Label(Ordinal(slot))}", Ordinal(slot));
            foreach ((int place, string qualifier, string? name) in WrittenQualifiers.Of(Plan.Written.Tokens, Count))
            {
                _ordinals.TryAdd($"{qualifier}.{Label(place)}", place);
                _ordinals.TryAdd($"{qualifier}.{name ?? Label(place)}", place);
            }
        }

        return _ordinals.TryGetValue(label, out int ordinal)
            ? ordinal
            : throw new ArgumentException($"No column is labelled '{label}'. The labels are: {string.Join(", ", Enumerable.Range(0, Count).Select(Label))}.", nameof(column));
    }
}
