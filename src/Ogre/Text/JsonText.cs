using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace LobDriver.Ogre;

/// <summary>Constants as a mapping file spells them.</summary>
internal static class JsonText
{
    public static readonly JsonSerializerOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string Of(object constant) => NodeOf(constant).ToJsonString(Readable);

    public static JsonNode NodeOf(object constant) => constant switch
    {
        bool flag => flag,
        double or float => Convert.ToDouble(constant, null),
        long or int or short or byte or decimal => Convert.ToDecimal(constant, null),
        _ => ValueText.Of(constant),
    };
}
