using System.Text.Json.Nodes;

namespace LobDriver.Ogre;

/// <summary>Writes a mapping with one table, join or constraint to a line, so that changes compare well.</summary>
internal static class MappingWriter
{
    public static string Write(Mapping mapping)
    {
        string?[] parts =
        [
            FormattableString.Invariant($"\"version\": {MappingReader.Version}"),
            List("tables", mapping.Tables.Select(Table)) ?? "\"tables\": []",
            List("joins", mapping.Joins.Select(join => (JsonNode)new JsonArray([.. join.Select(JsonText.NodeOf)]))),
            Names("rename", mapping.Rename),
            List("mask", mapping.Mask.Select(JsonText.NodeOf)),
            List("hide", mapping.Hide.Select(JsonText.NodeOf)),
            List("constraints", mapping.Constraints.Select(Constraint)),
            Names("nest", mapping.Nest),
            Names("schemas", mapping.Schemas),
            mapping.JoinsWithinTables ? "\"joinsWithinTables\": true" : null,
        ];
        return $"{{\n  {string.Join(",\n  ", parts.OfType<string>())}\n}}\n";
    }

    private static string? List(string name, IEnumerable<JsonNode> items) => Block($"\"{name}\": [", [.. items.Select(item => item.ToJsonString(JsonText.Readable))], ']');

    private static string? Names(string name, IReadOnlyDictionary<string, string> names) => Block($"\"{name}\": {{", [.. names.Select(pair => $"{JsonText.Of(pair.Key)}: {JsonText.Of(pair.Value)}")], '}');

    private static string? Block(string opening, string[] lines, char closing) => lines.Length == 0 ? null : $"{opening}\n    {string.Join(",\n    ", lines)}\n  {closing}";

    private static JsonNode Table(MappedTable table) =>
        Members(("name", table.Name), ("schema", table.Schema), ("alias", table.Alias), ("at", table.At is var (x, y) ? new JsonArray(x, y) : null));

    private static JsonNode Constraint(MappedConstraint constraint) => Members(
        ("left", constraint.Left), ("op", constraint.Op), ("value", Operands(constraint.Values, constraint.Op)), ("right", Operands(constraint.Right, constraint.Op)));

    private static JsonNode? Operands(IReadOnlyList<object> items, string op) => items switch
    {
        [] => null,
        [object only] when op != "IN" => JsonText.NodeOf(only),
        _ => new JsonArray([.. items.Select(JsonText.NodeOf)]),
    };

    private static JsonObject Members(params (string Name, JsonNode? Value)[] members) => new(members.Where(member => member.Value is not null).Select(member => KeyValuePair.Create(member.Name, member.Value)));
}
