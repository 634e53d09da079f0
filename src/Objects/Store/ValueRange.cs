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
        low = low is null ? null : StoredValues.Element(low);
        high = high is null ? null : StoredValues.Element(high);
        object bound = low ?? high ?? throw new ArgumentException("Give at least one bound. To get every object, iterate the extent.", nameof(low));
        if (bound is Ref || SortKeys.Compare(bound, high ?? bound) is null)
            throw new LobDriverException(LobErrorCode.TypeMismatch, "The bounds of a range must both be numbers, text, dates or booleans.");

        // An open side reaches as far as the keys of the kind, which is their first byte.
        byte kind = SortKeys.Of(bound)[0];
        byte[] first = low is null ? [kind] : SortKeys.Around(low).Least;
        byte[] last = high is null ? [(byte)(kind + 1)] : SortKeys.Around(high).Greatest;
        return new(low, high, first, last);
    }

    public bool Holds(object? value)
    {
        if (value is null or StoredLob)
            return false;

        // NaN equals itself, and is in no other range.
        if (value is double.NaN && Low is not double.NaN)
            return false;
        return ReachesLow(value) && StaysWithinHigh(value);
    }

    private bool ReachesLow(object value) => Low is null || SortKeys.Compare(value, Low) >= 0;

    private bool StaysWithinHigh(object value) => High is null || SortKeys.Compare(value, High) <= 0;
}
