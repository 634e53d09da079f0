namespace LobDriver;

/// <summary>A column of a result set: its 1-based index or its label. Pass an <see cref="int"/> or a <see cref="string"/>.</summary>
public readonly struct ColumnKey
{
    private ColumnKey(int index, string? label)
    {
        Index = index;
        Label = label;
    }

    internal int Index { get; }

    internal string? Label { get; }

    /// <summary>The column at a 1-based index.</summary>
    public static implicit operator ColumnKey(int index) => new(index, null);

    /// <summary>The first column with a label, in any letter case. The label may be qualified, as in <c>table.column</c>.</summary>
    public static implicit operator ColumnKey(string label) => new(0, label ?? throw new ArgumentNullException(nameof(label)));
}
