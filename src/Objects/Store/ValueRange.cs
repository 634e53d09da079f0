namespace LobDriver.Objects;

/// <summary>Values of one kind between two bounds, and the keys among which the index has them.</summary>
internal sealed record ValueRange(object? Low, object? High, byte[] First, byte[] Last)
{
    public static ValueRange Exactly(object value)
    {
        object normal = StoredValues.Element(value);
        return new(normal, normal, SortKeys.Of(normal), SortKeys.Of(normal));
    }

    public static ValueRange Between(object? low, object? high)
    {
        (low, high) = (low is null ? null : StoredValues.Element(low), high is null ? null : StoredValues.Element(high));
        byte kind = SortKeys.Of(low ?? high ?? throw new ArgumentException("Give at least one bound. To get every object, iterate the extent.", nameof(low)))[0];
        if ((low ?? high) is Ref || SortKeys.Compare(low ?? high!, high ?? low!) is null)
            throw new LobDriverException(LobErrorCode.TypeMismatch, "The bounds of a range must both be numbers, text, dates or booleans.");
        return new(low, high, low is null ? [kind] : SortKeys.Around(low).Least, high is null ? [(byte)(kind + 1)] : SortKeys.Around(high).Greatest);
    }

    /// <summary>NaN equals itself, and is in no other range.</summary>
    public bool Holds(object? value) =>
        value is not (null or StoredLob) && (value is not double.NaN || Low is double.NaN) && (Low is null || SortKeys.Compare(value, Low) >= 0) && (High is null || SortKeys.Compare(value, High) <= 0);
}
