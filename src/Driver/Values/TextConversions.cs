using System.Globalization;
using System.Text;
using System.Text.Unicode;
using LobDriver.Providers;

namespace LobDriver.Values;

/// <summary>Conversions to text, and to the types that are parsed from it.</summary>
internal static class TextConversions
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static string ToText(SqlValue value) => value.ToObject() switch
    {
        string text => text,
        bool flag => flag ? "true" : "false",
        byte[] bytes => Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : throw ConversionException.Malformed(),
        DateOnly date => date.ToString("yyyy-MM-dd", Invariant),
        TimeOnly time => time.ToString("HH:mm:ss.FFFFFFF", Invariant),
        DateTime { Kind: DateTimeKind.Utc } time => ToText(SqlValue.From(new DateTimeOffset(time))),
        DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFF", Invariant),
        DateTimeOffset time => time.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFFzzz", Invariant),
        IFormattable formattable => formattable.ToString(null, Invariant),
        UnreadableValue or System.Collections.IEnumerable or null => throw ConversionException.WrongType(value),
        var other => other.ToString() ?? "",
    };

    public static byte[] ToBytes(SqlValue value) => value.Reference switch
    {
        byte[] bytes => bytes,
        string text => Encoding.UTF8.GetBytes(text),
        _ => throw ConversionException.WrongType(value),
    };

    public static Guid ToGuid(SqlValue value) => value.Kind == SqlValueKind.Guid ? value.As<Guid>() : value.Reference switch
    {
        string text => Guid.TryParse(text, out Guid parsed) ? parsed : throw ConversionException.Malformed(),
        byte[] bytes => bytes.Length == 16 ? new Guid(bytes) : throw ConversionException.Malformed(),
        _ => throw ConversionException.WrongType(value),
    };

    public static char ToChar(SqlValue value) => ToText(value) is [char only] ? only : throw ConversionException.Malformed();

    public static Uri ToUri(SqlValue value) => value.Reference is not string text ? throw ConversionException.WrongType(value)
        : Uri.TryCreate(text, UriKind.RelativeOrAbsolute, out Uri? uri) ? uri
        : throw ConversionException.Malformed();
}
