using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace LobDriver.Objects;

/// <summary>An object's attributes as a JSON object, and a collection's element as an array. A value that JSON has no type for is <c>{"type": value}</c>.</summary>
internal static class BodyText
{
    private const int MaxKeptBuffer = 1 << 20;
    private const int MaxScalarLength = 40;

    // The text goes into a column, never into a page.
    private static readonly JsonWriterOptions Compact = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping, SkipValidation = true };

    [ThreadStatic]
    private static (ArrayBufferWriter<byte> Bytes, Utf8JsonWriter Json)? t_writer;

    public static string Write(OrderedDictionary<string, object> attributes) => Write(attributes, static (json, values) =>
    {
        json.WriteStartObject();
        foreach ((string name, object value) in values)
        {
            json.WritePropertyName(name);
            WriteValue(json, value);
        }

        json.WriteEndObject();
    });

    public static string WriteElements(params object[] elements) => Write(elements, static (json, values) =>
    {
        json.WriteStartArray();
        Array.ForEach(values, value => WriteValue(json, value));
        json.WriteEndArray();
    });

    public static OrderedDictionary<string, object> Read(string text, StoreCore store) =>
        Read(text, root => new OrderedDictionary<string, object>(root.EnumerateObject().Select(attribute => KeyValuePair.Create(attribute.Name, ReadValue(attribute.Value, store)))));

    public static object[] ReadElements(string text, int least) =>
        Read<object[]>(text, root => root.GetArrayLength() >= least ? [.. root.EnumerateArray().Select(element => ReadValue(element, null))] : throw new FormatException());

    private static string Write<T>(T content, Action<Utf8JsonWriter, T> write)
    {
        (ArrayBufferWriter<byte> bytes, Utf8JsonWriter json) = t_writer ?? CreateWriter();

        // A writer that has failed is not used again.
        t_writer = null;
        write(json, content);
        json.Flush();
        string text = Encoding.UTF8.GetString(bytes.WrittenSpan);
        json.Reset();
        bytes.ResetWrittenCount();
        t_writer = bytes.Capacity <= MaxKeptBuffer ? (bytes, json) : null;
        return text;
    }

    private static (ArrayBufferWriter<byte> Bytes, Utf8JsonWriter Json) CreateWriter()
    {
        var bytes = new ArrayBufferWriter<byte>();
        return (bytes, new Utf8JsonWriter(bytes, Compact));
    }

    private static (string Tag, string? Format) FormOf(object value) => value switch
    {
        double => ("double", "R"),
        decimal => ("decimal", null),
        DateOnly => ("date", "O"),
        DateTime => ("timestamp", "O"),
        _ => ("instant", "O"),
    };

    private static void WriteValue(Utf8JsonWriter json, object value)
    {
        switch (value)
        {
            case string text:
                json.WriteStringValue(text);
                return;
            case long whole:
                json.WriteNumberValue(whole);
                return;
            case bool flag:
                json.WriteBooleanValue(flag);
                return;
        }

        json.WriteStartObject();
        Span<char> digits = stackalloc char[MaxScalarLength];
        switch (value)
        {
            case StoredLob lob:
                json.WriteNumber(lob.IsText ? "clob" : "blob", lob.Id);
                break;
            case Ref { Schema: null } reference when StoreTables.IdOf(reference) is { } id:
                json.WriteNumber("object", id);
                break;
            case Ref reference:
                json.WriteString("ref", reference.ToString());
                break;
            default:
                (string type, string? format) = FormOf(value);
                ((ISpanFormattable)value).TryFormat(digits, out int length, format, CultureInfo.InvariantCulture);
                json.WriteString(type, digits[..length]);
                break;
        }

        json.WriteEndObject();
    }

    private static T Read<T>(string text, Func<JsonElement, T> read)
    {
        try
        {
            using var document = JsonDocument.Parse(text);
            return read(document.RootElement);
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException or FormatException or ArgumentException or OverflowException)
        {
            throw StoreErrors.Damaged("an object or an element is not in the stored form", exception);
        }
    }

    private static object ReadValue(JsonElement value, StoreCore? store) => value.ValueKind switch
    {
        JsonValueKind.String => value.GetString()!,
        JsonValueKind.Number => value.GetInt64(),
        JsonValueKind.True or JsonValueKind.False => value.GetBoolean(),
        _ => ReadTagged(value.EnumerateObject().Single(), store),
    };

    private static object ReadTagged(JsonProperty tagged, StoreCore? store) => tagged.Name switch
    {
        "double" => double.Parse(tagged.Value.GetString()!, CultureInfo.InvariantCulture),
        "decimal" => decimal.Parse(tagged.Value.GetString()!, CultureInfo.InvariantCulture),
        "date" => DateOnly.ParseExact(tagged.Value.GetString()!, "O", CultureInfo.InvariantCulture),
        "timestamp" => DateTime.ParseExact(tagged.Value.GetString()!, "O", CultureInfo.InvariantCulture, DateTimeStyles.RoundtripKind),
        "instant" => DateTimeOffset.ParseExact(tagged.Value.GetString()!, "O", CultureInfo.InvariantCulture),
        "object" => StoreTables.RefOf(tagged.Value.GetInt64()),
        "ref" => Ref.Parse(tagged.Value.GetString()!),
        "blob" or "clob" when store is not null => new StoredLob(store, tagged.Value.GetInt64(), tagged.Name == "clob"),
        _ => throw new FormatException(),
    };
}
