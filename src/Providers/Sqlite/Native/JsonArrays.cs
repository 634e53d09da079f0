using System.Buffers;
using System.Text;
using System.Text.Json;
using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>SQLite has no arrays. They are stored as the JSON text that its json_each reads.</summary>
internal static class JsonArrays
{
    /// <param name="array">The elements.</param>
    /// <param name="format">Gives the stored text of a value that is neither a number nor text.</param>
    public static string Write(Array array, Func<SqlValue, string> format)
    {
        var output = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(output))
        {
            json.WriteStartArray();
            foreach (object? element in array)
                WriteElement(json, element, format);
            json.WriteEndArray();
        }

        return Encoding.UTF8.GetString(output.WrittenSpan);
    }

    private static void WriteElement(Utf8JsonWriter json, object? element, Func<SqlValue, string> format)
    {
        switch (element)
        {
            case null or DBNull:
                json.WriteNullValue();
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case sbyte or byte or short or ushort or int or uint or long or ulong or decimal:
                json.WriteNumberValue(Convert.ToDecimal(element, null));
                break;
            case float or double:
                double real = Convert.ToDouble(element, null);
                if (double.IsFinite(real))
                    json.WriteNumberValue(real);
                else
                    json.WriteStringValue(real.ToString(System.Globalization.CultureInfo.InvariantCulture));
                break;
            default:
                json.WriteStringValue(element as string ?? format(SqlValue.FromObject(element)));
                break;
        }
    }
}
