using LobDriver.Cursors;
using LobDriver.Providers;

namespace LobDriver;

/// <summary>How one column of a result set is read. Get it from <see cref="ResultSet.Column"/>.</summary>
public sealed class ColumnSettings
{
    internal ColumnSettings()
    {
    }

    /// <summary>
    /// The most bytes or UTF-16 units that a getter of bytes or text gives, or 0 for no limit. The rest is cut off,
    /// never inside a surrogate pair, and of a lazy column is not fetched. Locators and streams are not limited.
    /// </summary>
    public int MaxSize
    {
        get;
        set => field = ResultOptions.NotNegative(value);
    }

    /// <summary>Whether reading NULL fails with <see cref="LobErrorCode.NullValue"/>.</summary>
    public bool ErrorOnNull { get; set; }

    /// <summary>Whether reading a value over <see cref="MaxSize"/> fails with <see cref="LobErrorCode.Truncated"/>.</summary>
    public bool ErrorOnTruncate { get; set; }

    /// <summary>Whether the value last read was cut off.</summary>
    public bool IsTruncated => UntruncatedLength is not null;

    /// <summary>The whole length of the value last read, if it was cut off.</summary>
    public long? UntruncatedLength { get; internal set; }

    internal int BufferLength { get; private set; }

    /// <summary>Reads the column at a 1-based index into a place in the caller's buffers.</summary>
    internal Func<RowValues, int, int, IoMode, ValueTask>? Fill { get; private set; }

    /// <summary>Gives the column buffers that <see cref="ResultSet.Next(int)"/> fills, one element for each row.</summary>
    /// <param name="values">Receives the values, with the type's default for NULL.</param>
    /// <param name="nulls">If given, receives whether each value is NULL.</param>
    /// <param name="untruncatedLengths">If given, receives the whole length of each value that was cut off, and else 0.</param>
    public void SetBuffer<T>(Memory<T?> values, Memory<bool> nulls = default, Memory<long> untruncatedLengths = default)
    {
        if ((!nulls.IsEmpty && nulls.Length < values.Length) || (!untruncatedLengths.IsEmpty && untruncatedLengths.Length < values.Length))
            throw new ArgumentException("An indicator buffer must be as long as the buffer of values.");
        BufferLength = values.Length;
        Fill = async (row, column, place, io) =>
        {
            T? value = await row.GetAsync<T>(column, io).ConfigureAwait(false);
            values.Span[place] = value;
            if (!nulls.IsEmpty)
                nulls.Span[place] = row.WasNull;
            if (!untruncatedLengths.IsEmpty)
                untruncatedLengths.Span[place] = UntruncatedLength ?? 0;
        };
    }

    /// <inheritdoc cref="SetBuffer{T}(Memory{T}, Memory{bool}, Memory{long})"/>
    public void SetBuffer<T>(T[] values, bool[]? nulls = null, long[]? untruncatedLengths = null) =>
        SetBuffer<T>((values ?? throw new ArgumentNullException(nameof(values))).AsMemory()!, nulls.AsMemory(), untruncatedLengths.AsMemory());

    /// <summary>Takes the column's buffers away.</summary>
    public void ClearBuffer() => Fill = null;
}
