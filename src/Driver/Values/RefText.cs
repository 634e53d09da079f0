using System.Buffers;
using System.Text;
using System.Text.Json;
using LobDriver.Providers;

namespace LobDriver.Values;

/// <summary>The stored form: <c>{"ref":1,"schema":"…","table":"…","key":[{"column":"…","type":"integer","value":"7"}]}</c>.</summary>
internal static class RefText
{
    private const int Version = 1;

    public static string Format(Ref reference)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            json.WriteNumber("ref", Version);
            json.WriteString("schema", reference.Schema);
            json.WriteString("table", reference.Table);
            json.WriteStartArray("key");
            foreach (KeyPart part in reference.Key)
            {
                json.WriteStartObject();
                json.WriteString("column", part.Column);
                json.WriteString("type", part.Type);
                json.WriteString("value", part.Text);
                json.WriteEndObject();
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.WrittenSpan);
    }

    /// <summary>Gives null if the text is something else.</summary>
    public static Ref? Parse(string text)
    {
        try
        {
            using var document = JsonDocument.Parse(text);
            JsonElement root = document.RootElement;
            long version = root.GetProperty("ref").GetInt64();
            if (version > Version)
                throw new LobDriverException(LobErrorCode.UnsupportedVersion, FormattableString.Invariant($"The Ref is stored in format version {version}, and this LobDriver reads up to {Version}. Upgrade LobDriver."));
            KeyPart[] key = [.. root.GetProperty("key").EnumerateArray().Select(ReadPart)];
            return version == Version && key.Length > 0 && key.DistinctBy(part => part.Column).Count() == key.Length
                ? new Ref(new SqlName(root.GetProperty("schema").GetString(), Required(root, "table")), key)
                : null;
        }
        catch (Exception exception) when (exception is JsonException or KeyNotFoundException or InvalidOperationException or FormatException or ArgumentException or ConversionException)
        {
            return null;
        }
    }

    private static KeyPart ReadPart(JsonElement part)
    {
        string? column = part.GetProperty("column").GetString();
        return KeyPart.Of(column, new KeyPart(column, Required(part, "type"), Required(part, "value")).Value.ToObject()!);
    }

    private static string Required(JsonElement owner, string name) => owner.GetProperty(name).GetString() ?? throw new FormatException();
}
