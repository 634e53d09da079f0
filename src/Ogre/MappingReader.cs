namespace LobDriver.Ogre;

/// <summary>Reads the JSON of format version 1, and notes the line of each part.</summary>
internal sealed class MappingReader
{
    public const int Version = 1;

    private readonly MappingLines _lines = new();

    public static async ValueTask<Mapping> LoadAsync(string path, IoMode io) => Read(await MappingFile.ReadAsync(path, io).ConfigureAwait(false), $"'{path}'");

    public static Mapping Read(string json, string file)
    {
        if (json.Length > MappingFile.MaxSize)
            throw new LobDriverException(LobErrorCode.TooLarge, "The text is over 1 MiB, which no mapping is.");
        Node root = Node.Parse(json, file);
        CheckVersion(root);
        return new MappingReader().ReadMapping(root);
    }

    // It comes first, since a newer file may have settings that are unknown here.
    private static void CheckVersion(Node root)
    {
        Node? version = root.Pairs("a mapping").Find(pair => "version".Equals((string)pair.Key.Value!, StringComparison.OrdinalIgnoreCase)).Value;
        if (version?.Value is long and > Version and var newer)
            throw new LobDriverException(LobErrorCode.UnsupportedVersion, FormattableString.Invariant($"{version.Place}: the format version is {newer}, and this LobDriver reads up to {Version}. Upgrade LobDriver."));
        if (version?.Value is not (null or (long)Version or (decimal)Version))
            throw version.Wrong("'version'", "1");
    }

    private static bool ReadFlag(Node flag, string what) => flag.Value switch
    {
        null => false,
        bool given => given,
        _ => throw flag.Wrong(what, "true or false"),
    };

    private static (int X, int Y)? ReadPosition(Node at) => at.Items("'at'") switch
    {
        [] => null,
        [{ Value: long x }, { Value: long y }] => (int.CreateSaturating(x), int.CreateSaturating(y)),
        _ => throw at.Wrong("'at'", "two whole numbers"),
    };

    private static object ReadConstant(Node constant) =>
        constant.Value is string or long or decimal or double or bool ? constant.Value : throw constant.Wrong("a constant", "a number, text, true or false");

    private Mapping ReadMapping(Node root)
    {
        Dictionary<string, Node> parts = root.Members("a mapping", "tables", "joins", "rename", "mask", "hide", "constraints", "nest", "schemas", "joinsWithinTables", "version", "$schema");
        if (parts["tables"].Value is null)
            throw Mistake.At(root.Place, "a mapping needs 'tables'.");
        return new Mapping
        {
            Tables = parts["tables"].Items("'tables'").ConvertAll(ReadTable),
            Joins = parts["joins"].Items("'joins'").ConvertAll<IReadOnlyList<string>>(ReadJoin),
            Rename = ReadNames(parts["rename"], "'rename'"),
            Mask = ReadAttributes(parts["mask"], "'mask'"),
            Hide = ReadAttributes(parts["hide"], "'hide'"),
            Constraints = parts["constraints"].Items("'constraints'").ConvertAll(ReadConstraint),
            Nest = ReadNames(parts["nest"], "'nest'"),
            Schemas = ReadNames(parts["schemas"], "'schemas'"),
            JoinsWithinTables = ReadFlag(parts["joinsWithinTables"], "'joinsWithinTables'"),
            Lines = _lines,
        };
    }

    private MappedTable ReadTable(Node table)
    {
        if (table.Value is string)
            return new MappedTable(ReadText(table, "a table's name"));
        Dictionary<string, Node> parts = table.Members("a table", "name", "schema", "alias", "at");
        return new MappedTable(ReadText(parts["name"], "a table's 'name'"))
        {
            Schema = parts["schema"].Value is null ? null : ReadText(parts["schema"], "'schema'"),
            Alias = parts["alias"].Value is null ? null : ReadText(parts["alias"], "'alias'"),
            At = ReadPosition(parts["at"]),
        };
    }

    private List<string> ReadJoin(Node join)
    {
        List<string> attributes = ReadAttributes(join, "a join");
        _lines.Add(attributes, join.Place);
        return attributes;
    }

    private MappedConstraint ReadConstraint(Node constraint)
    {
        Dictionary<string, Node> parts = constraint.Members("a constraint", "left", "op", "value", "right");
        var read = new MappedConstraint(ReadText(parts["left"], "a constraint's 'left'"), ReadText(parts["op"], "a constraint's 'op'"))
        {
            Values = parts["value"].Value is null ? [] : parts["value"].OneOrMore().ConvertAll(ReadConstant),
            Right = parts["right"].Value is null ? [] : parts["right"].OneOrMore().ConvertAll(item => ReadText(item, "'right'")),
        };
        _lines.Add(read, constraint.Place);
        return read;
    }

    private List<string> ReadAttributes(Node list, string what) => list.Items(what).ConvertAll(item => ReadText(item, $"each attribute in {what}"));

    private Dictionary<string, string> ReadNames(Node names, string what) =>
        names.Pairs(what).ToDictionary(pair => ReadText(pair.Key, $"each key in {what}"), pair => ReadText(pair.Value, $"each name in {what}"));

    private string ReadText(Node node, string what)
    {
        string text = node.Text(what);
        _lines.Add(text, node.Place);
        return text;
    }
}
