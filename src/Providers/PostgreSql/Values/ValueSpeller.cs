using System.Buffers;
using System.Text;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>Spells one value, with all that it contains, as the server would read it. It serves one attempt.</summary>
internal sealed class ValueSpeller(IReadOnlyDictionary<uint, TypeShape> shapes, Encoding encoding, MoneyStyle? money = null)
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create("\"\\{}()[],; \t\n\r\v\f");

    [Flags]
    private enum Bounds : byte
    {
        Empty = 1,
        IncludesLower = 2,
        IncludesUpper = 4,
        NoLower = 8,
        NoUpper = 16,
    }

    /// <summary>A type that it met and could not spell, which makes the text worthless.</summary>
    public uint? Missing { get; private set; }

    /// <summary>Whether it knows a type's own binary form, leaving aside the types inside it.</summary>
    public static bool Knows(uint type, TypeShape shape) =>
        type < PgTypes.FirstAdded || shape.Kind != TypeKind.Base || shape.Name is "citext" or "ltree" or "lquery" or "ltxtquery" or "hstore";

    public string Spell(uint type, ReadOnlySpan<byte> sent)
    {
        if (ScalarText.Of(type, sent, encoding) is { } text)
            return text;

        var reader = new WireReader(sent);
        return (type, shapes.GetValueOrDefault(type)) switch
        {
            (PgTypes.Money, _) when money is not null => money.Format(reader.Int64()),
            (PgTypes.Int2Vector or PgTypes.OidVector, _) => Vector(reader),
            (PgTypes.Record, _) or (_, { Kind: TypeKind.Record }) => Record(reader),
            (PgTypes.AnyArray, _) or (_, { Kind: TypeKind.Array }) => Array(reader),
            (_, { Kind: TypeKind.Domain } domain) => Spell(domain.Inner, sent),
            (_, { Kind: TypeKind.Range } range) => Range(reader, range.Inner),
            (_, { Kind: TypeKind.Multirange } ranges) => Multirange(reader, ranges.Inner),
            (_, { Kind: TypeKind.Enum } or { Name: "citext" }) => encoding.GetString(sent),
            (_, { Name: "ltree" or "lquery" or "ltxtquery" }) => ScalarText.AfterVersion(sent, encoding),
            (_, { Name: "hstore" }) => Pairs(reader),
            _ => Miss(type),
        };
    }

    private static string Quoted(string text) => $"\"{text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";

    public static (uint Element, (int Length, int First)[] Dimensions) ReadArrayHeader(ref WireReader reader)
    {
        var dimensions = new (int, int)[reader.Int32()];
        _ = reader.Int32();
        uint element = reader.UInt32();
        for (int i = 0; i < dimensions.Length; i++)
            dimensions[i] = (reader.Int32(), reader.Int32());
        return (element, dimensions);
    }

    private string Miss(uint type)
    {
        Missing ??= type;
        return "";
    }

    /// <summary>Takes a value that is part of another, and quotes it if need be. Gives null for NULL.</summary>
    private string? Part(ref WireReader reader, uint type)
    {
        if (!reader.TrySized(out ReadOnlySpan<byte> sent))
            return null;

        string text = Spell(type, sent);
        bool isPlain = text.Length > 0 && !text.AsSpan().ContainsAny(NeedQuotes) && !text.Equals("NULL", StringComparison.OrdinalIgnoreCase);
        return isPlain ? text : Quoted(text);
    }

    private string Array(WireReader reader)
    {
        (uint element, (int Length, int First)[] dimensions) = ReadArrayHeader(ref reader);
        if (dimensions.Length == 0)
            return "{}";

        string elements = Elements(ref reader, element, dimensions);
        if (dimensions.All(dimension => dimension.First == 1))
            return elements;
        return $"{string.Concat(dimensions.Select(dimension => Invariant($"[{dimension.First}:{dimension.First + (dimension.Length - 1)}]")))}={elements}";
    }

    private string Elements(ref WireReader reader, uint type, scoped ReadOnlySpan<(int Length, int First)> dimensions)
    {
        string[] elements = new string[dimensions[0].Length];
        for (int i = 0; i < elements.Length; i++)
            elements[i] = dimensions.Length > 1 ? Elements(ref reader, type, dimensions[1..]) : Part(ref reader, type) ?? "NULL";
        return $"{{{string.Join(IsBox(type) ? ';' : ',', elements)}}}";
    }

    private bool IsBox(uint type) => type == PgTypes.Box || (shapes.GetValueOrDefault(type) is { Kind: TypeKind.Domain } domain && IsBox(domain.Inner));

    private string Vector(WireReader reader)
    {
        (uint element, (int Length, int First)[] dimensions) = ReadArrayHeader(ref reader);
        string?[] numbers = new string?[dimensions.FirstOrDefault().Length];
        for (int i = 0; i < numbers.Length; i++)
            numbers[i] = Part(ref reader, element);
        return string.Join(' ', numbers);
    }

    private string Record(WireReader reader)
    {
        string?[] fields = new string?[reader.Int32()];
        for (int i = 0; i < fields.Length; i++)
            fields[i] = Part(ref reader, reader.UInt32());
        return $"({string.Join(',', fields)})";
    }

    private string Range(WireReader reader, uint subtype)
    {
        var bounds = (Bounds)reader.Byte();
        if (bounds.HasFlag(Bounds.Empty))
            return "empty";

        string? lower = bounds.HasFlag(Bounds.NoLower) ? "" : Part(ref reader, subtype);
        string? upper = bounds.HasFlag(Bounds.NoUpper) ? "" : Part(ref reader, subtype);
        return $"{(bounds.HasFlag(Bounds.IncludesLower) ? '[' : '(')}{lower},{upper}{(bounds.HasFlag(Bounds.IncludesUpper) ? ']' : ')')}";
    }

    private string Multirange(WireReader reader, uint rangeType)
    {
        string[] ranges = new string[reader.Int32()];
        for (int i = 0; i < ranges.Length; i++)
            ranges[i] = Spell(rangeType, reader.Take(reader.Int32()));
        return $"{{{string.Join(',', ranges)}}}";
    }

    private string Pairs(WireReader reader)
    {
        string[] pairs = new string[reader.Int32()];
        for (int i = 0; i < pairs.Length; i++)
        {
            string key = Quoted(encoding.GetString(reader.Take(reader.Int32())));
            string value = reader.TrySized(out ReadOnlySpan<byte> sent) ? Quoted(encoding.GetString(sent)) : "NULL";
            pairs[i] = $"{key}=>{value}";
        }

        return string.Join(", ", pairs);
    }
}
