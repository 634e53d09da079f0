namespace LobDriver.Cursors;

/// <summary>A statement's settings for the result sets that it opens.</summary>
internal sealed record ResultOptions(ResultSetType Type, ResultSetConcurrency Concurrency, ResultSetHoldability Holdability)
{
    public static ResultOptions Default { get; } = new(default, default, default);

    public long MaxRows { get; init; }

    public int MaxColumnSize { get; init; }

    public int FetchSize { get; init; }

    public FetchDirection FetchDirection { get; init; }

    /// <summary>Null for the connection's.</summary>
    public LobFetchMode? FetchMode { get; init; }

    public bool NeedsBaseRow => Concurrency == ResultSetConcurrency.Updatable || Type == ResultSetType.ScrollSensitive;

    public static ResultOptions Of(ResultSetType type, ResultSetConcurrency concurrency, ResultSetHoldability holdability)
    {
        if (type == default && concurrency == default && holdability == default)
            return Default;
        if (!Enum.IsDefined(type))
            throw new ArgumentOutOfRangeException(nameof(type));
        if (!Enum.IsDefined(concurrency))
            throw new ArgumentOutOfRangeException(nameof(concurrency));
        if (!Enum.IsDefined(holdability))
            throw new ArgumentOutOfRangeException(nameof(holdability));
        return new ResultOptions(type, concurrency, holdability);
    }

    public static int NotNegative(int value) => value >= 0 ? value : throw new ArgumentOutOfRangeException(nameof(value), value, "The value must not be negative.");

    /// <summary>For rows that cannot be traced to a table.</summary>
    public ResultOptions WithoutBaseRow() =>
        this with { Concurrency = ResultSetConcurrency.ReadOnly, Type = Type == ResultSetType.ScrollSensitive ? ResultSetType.ScrollInsensitive : Type };

    public FetchDirection Check(FetchDirection value)
    {
        if (!Enum.IsDefined(value))
            throw new ArgumentOutOfRangeException(nameof(value));
        if (value != FetchDirection.Forward && Type == ResultSetType.ForwardOnly)
            throw new InvalidOperationException("A forward-only result set is fetched forward.");
        return value;
    }
}
