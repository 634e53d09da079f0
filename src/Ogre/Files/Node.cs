using System.Globalization;
using System.Text;
using System.Text.Json;

namespace LobDriver.Ogre;

/// <summary>A JSON value that knows its place: text, a number, a boolean, null, a list of nodes, or a list of pairs of them.</summary>
internal sealed record Node(string Place, object? Value)
{
    private const int MaxDepth = 16;
    private const char ByteOrderMark = '\uFEFF';
    private const char DosEndOfFile = '\u001A';

    public static Node Parse(string text, string file)
    {
        string plain = text.TrimStart(ByteOrderMark).TrimEnd(DosEndOfFile).Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        byte[] json = Encoding.UTF8.GetBytes(plain);
        var reader = new Utf8JsonReader(json, new JsonReaderOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true, MaxDepth = MaxDepth });
        int line = 1;
        int counted = 0;
        try
        {
            if (string.IsNullOrWhiteSpace(text) || !reader.Read())
                throw Mistake.At(Mistake.Place(1, file), "it is empty. A mapping starts as {\"tables\": [{\"name\": \"…\"}]}.");
            Node root = Read(ref reader);

            // This throws if anything follows.
            reader.Read();
            return root;
        }
        catch (JsonException malformed)
        {
            string place = Mistake.Place((int)(malformed.LineNumber ?? 0) + 1, file);
            string reason = malformed.Message.Split(" LineNumber:")[0].Split(" Expected an input")[0];
            string hint = text.AsSpan().ContainsAny('“', '”') ? " Use straight quotes." : "";
            throw Mistake.At(place, $"it is not valid JSON. {reason}{hint}", malformed);
        }
        catch (InvalidOperationException malformed)
        {
            throw Mistake.At(Mistake.Place(line, file), "the text has half a surrogate pair.", malformed);
        }

        Node Read(ref Utf8JsonReader tokens)
        {
            line += json.AsSpan(counted..(int)tokens.TokenStartIndex).Count((byte)'\n');
            counted = (int)tokens.TokenStartIndex;
            string place = Mistake.Place(line, file);
            if (tokens.TokenType is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
                return new Node(place, Scalar(ref tokens, place));
            bool isObject = tokens.TokenType == JsonTokenType.StartObject;
            List<Node> items = [];
            while (tokens.Read() && tokens.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
                items.Add(Read(ref tokens));
            return new Node(place, isObject ? items.Chunk(2).Select(pair => (pair[0], pair[1])).ToList() : items);
        }
    }

    public string Text(string what) => Value is string { Length: > 0 } text ? text : throw Wrong(what, "text in double quotes, and not empty");

    public List<Node> Items(string what) => Value as List<Node> ?? (Value is null ? [] : throw Wrong(what, "a list in square brackets"));

    /// <summary>Gives a list's items, or a lone value as one.</summary>
    public List<Node> OneOrMore() => Value as List<Node> ?? [this];

    public List<(Node Key, Node Value)> Pairs(string what)
    {
        List<(Node Key, Node Value)> pairs = Value as List<(Node, Node)> ?? (Value is null ? [] : throw Wrong(what, "an object in curly brackets"));
        HashSet<object?> seen = [];
        foreach ((Node key, _) in pairs)
        {
            if (!seen.Add(key.Value))
                throw Mistake.At(key.Place, $"'{key.Value}' is given twice.");
        }

        return pairs;
    }

    /// <summary>Gives an object's members under their proper names, with null for those that it lacks.</summary>
    public Dictionary<string, Node> Members(string what, params string[] names)
    {
        Dictionary<string, Node> members = [];
        foreach ((Node key, Node value) in Pairs(what))
        {
            string given = ((string)key.Value!).Trim();
            string name = Names.Match(names, known => known, given) ?? throw Mistake.At(key.Place, $"{what} has no setting '{given}'.{Names.Offer(given, names)}");
            if (!members.TryAdd(name, value))
                throw Mistake.At(key.Place, $"'{name}' is given twice.");
        }

        return names.ToDictionary(name => name, name => members.GetValueOrDefault(name) ?? new Node(Place, null));
    }

    public LobDriverException Wrong(string what, string wanted) => Mistake.At(Place, $"{what} must be {wanted}.");

    private static object? Scalar(ref Utf8JsonReader token, string place) => token.TokenType switch
    {
        JsonTokenType.String or JsonTokenType.PropertyName => token.GetString(),
        JsonTokenType.True or JsonTokenType.False => token.GetBoolean(),
        JsonTokenType.Number => Number(ref token, place),
        _ => null,
    };

    private static object Number(ref Utf8JsonReader token, string place)
    {
        if (token.TryGetInt64(out long whole))
            return whole;
        if (!token.TryGetDouble(out double real) || !double.IsFinite(real))
            throw Mistake.At(place, "the number is too large.");

        // A decimal silently rounds a number that is too small for it.
        if (token.TryGetDecimal(out decimal exact) && double.Parse(exact.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) == real)
            return exact;
        return real;
    }
}
