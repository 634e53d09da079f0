using System.Globalization;

namespace LobDriver.Objects;

/// <summary>The values that a store holds, and their conversions from and to others.</summary>
internal static class StoredValues
{
    private const int MaxTextLength = 16 << 20;
    private const decimal MinSeconds = (decimal)long.MinValue / TimeSpan.TicksPerSecond;
    private const decimal MaxSeconds = (decimal)long.MaxValue / TimeSpan.TicksPerSecond;

    private static readonly Type[] Others =
        [typeof(decimal), typeof(string), typeof(DateOnly), typeof(DateTime), typeof(DateTimeOffset), typeof(Guid), typeof(TimeOnly), typeof(TimeSpan), typeof(Ref), typeof(StoredLob), typeof(object)];

    public static bool CanHold(Type type)
    {
        Type held = Nullable.GetUnderlyingType(type) ?? type;
        return held.IsPrimitive || held.IsEnum || Others.Contains(held);
    }

    /// <summary>Gives a value in one of the stored types, or null for null.</summary>
    public static object? Normalize(object? value, string attribute) => value switch
    {
        string text => Checked(text, attribute),
        null or long or double or decimal or bool or DateOnly or DateTimeOffset or Ref or StoredLob => value,
        DateTime time => time.Kind == DateTimeKind.Local ? time.ToUniversalTime() : value,
        DBNull => null,
        int or short or byte or sbyte or uint or ushort => System.Convert.ToInt64(value, CultureInfo.InvariantCulture),
        ulong wide => wide <= long.MaxValue ? (object)(long)wide : (decimal)wide,
        float narrow => double.Parse(narrow.ToString("R", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
        char or Enum => Checked(value.ToString()!, attribute),
        TimeSpan span => (decimal)span.Ticks / TimeSpan.TicksPerSecond,
        Guid id => id.ToString(),
        TimeOnly time => time.ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        Stream or TextReader or Lob or byte[] => new StoredLob(value),
        StoredCollection collection => collection.Ref,
        StoredObject other => other.Ref ?? throw new InvalidOperationException($"The object for '{attribute}' has no Ref yet. Add it to the store first."),
        _ => throw new LobDriverException(LobErrorCode.TypeMismatch, $"A {value.GetType().Name} cannot be stored as '{attribute}'. Use a number, boolean, string, date, LOB or Ref."),
    };

    /// <summary>Gives a value for a collection or a search.</summary>
    public static object Element(object value) => Normalize(value, nameof(value)) switch
    {
        null => throw new ArgumentNullException(nameof(value)),
        StoredLob => throw new LobDriverException(LobErrorCode.TypeMismatch, "A LOB can only be an object's attribute, and cannot be searched for."),
        var normal => normal,
    };

    public static object Convert(object value, Type type, string attribute)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type.IsInstanceOfType(value))
            return value;
        if (value is Ref or StoredLob || IsStoredAsText(type) != value is string)
            throw WrongType(value, type, attribute);

        // A time span is stored as its seconds.
        bool isSpan = type == typeof(TimeSpan);
        if (!SqlValue.FromObject(value).TryConvert(isSpan ? typeof(decimal) : type, out object? converted, out string? reason))
            throw Misfit(type, attribute, reason);
        if (!isSpan)
            return converted;

        decimal seconds = (decimal)converted;
        if (seconds is < MinSeconds or > MaxSeconds)
            throw WrongType(value, type, attribute);
        return new TimeSpan((long)(seconds * TimeSpan.TicksPerSecond));
    }

    private static bool IsStoredAsText(Type type) => type == typeof(string) || type == typeof(char) || type == typeof(Guid) || type == typeof(TimeOnly) || type.IsEnum;

    private static LobDriverException WrongType(object value, Type type, string attribute) => Misfit(type, attribute, $"its value is of type {value.GetType().Name}");

    private static LobDriverException Misfit(Type type, string attribute, string reason) =>
        new(LobErrorCode.TypeMismatch, $"The attribute '{attribute}' cannot be read as {type.Name}: {reason}.");

    private static string Checked(string text, string attribute)
    {
        if (text.Length > MaxTextLength)
            throw new LobDriverException(LobErrorCode.TooLarge, FormattableString.Invariant($"The text for '{attribute}' has more than {MaxTextLength:N0} characters. Store it as a StoredLob."));
        int half = Surrogates.FindHalfPair(text);
        if (half >= 0)
            throw new LobDriverException(LobErrorCode.InvalidText, FormattableString.Invariant($"The text would have half of a surrogate pair at position {half + 1} of '{attribute}'. Write, keep or remove both halves."));
        return text;
    }
}
