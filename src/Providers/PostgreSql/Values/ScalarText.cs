using System.Globalization;
using System.Net;
using System.Text;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>The text of the built-in types that hold no values of other types. None of it depends on a session's settings.</summary>
internal static class ScalarText
{
    private const int VersionByte = 1;

    /// <summary>Gives null for any other type.</summary>
    public static string? Of(uint type, ReadOnlySpan<byte> sent, Encoding encoding)
    {
        var reader = new WireReader(sent);
        return type switch
        {
            PgTypes.Text or PgTypes.Varchar or PgTypes.Bpchar or PgTypes.Name or PgTypes.Json or PgTypes.Xml => encoding.GetString(sent),
            PgTypes.RefCursor or PgTypes.NodeTree or PgTypes.Unknown or PgTypes.CString => encoding.GetString(sent),
            PgTypes.Jsonb or PgTypes.JsonPath => AfterVersion(sent, encoding),
            PgTypes.Char => Character(reader.Byte()),
            PgTypes.Bool => reader.Byte() == 0 ? "false" : "true",
            PgTypes.Bytea => $"\\x{Convert.ToHexStringLower(sent)}",
            PgTypes.Int2 => Invariant($"{reader.Int16()}"),
            PgTypes.Int4 => Invariant($"{reader.Int32()}"),
            PgTypes.Int8 => Invariant($"{reader.Int64()}"),
            PgTypes.Xid8 => Invariant($"{reader.UInt64()}"),
            PgTypes.Float4 => Invariant($"{reader.Single()}"),
            PgTypes.Float8 => Invariant($"{reader.Double()}"),
            PgTypes.Numeric => new NumericText(sent).ToString(),
            PgTypes.Uuid => new Guid(sent, bigEndian: true).ToString(),
            PgTypes.Date => TimeText.Date(reader.Int32()),
            PgTypes.Time => TimeText.Clock(reader.Int64()),
            PgTypes.TimeTz => TimeText.TimeWithZone(reader.Int64(), reader.Int32()),
            PgTypes.Timestamp or PgTypes.TimestampTz => TimeText.Timestamp(reader.Int64(), hasZone: type == PgTypes.TimestampTz),
            PgTypes.Interval => TimeText.Interval(reader.Int64(), reader.Int32(), reader.Int32()),
            PgTypes.Inet or PgTypes.Cidr => Address(reader),
            PgTypes.MacAddr or PgTypes.MacAddr8 => string.Join(':', sent.ToArray().Select(part => part.ToString("x2", CultureInfo.InvariantCulture))),
            PgTypes.Bit or PgTypes.VarBit => Bits(reader.Int32(), sent[sizeof(int)..]),
            PgTypes.Tid => Invariant($"({reader.UInt32()},{reader.UInt16()})"),
            PgTypes.Lsn => Invariant($"{reader.UInt32():X}/{reader.UInt32():X}"),
            PgTypes.Snapshot or PgTypes.TxidSnapshot => Snapshot(reader),
            PgTypes.TsVector => SearchText.Vector(reader, encoding),
            PgTypes.TsQuery => SearchText.Query(reader, encoding),
            PgTypes.Point => Points(ref reader, 1),
            PgTypes.Box => Points(ref reader, 2),
            PgTypes.Segment => $"[{Points(ref reader, 2)}]",
            PgTypes.Polygon => $"({Points(ref reader, reader.Int32())})",
            PgTypes.Path => reader.Byte() == 0 ? $"[{Points(ref reader, reader.Int32())}]" : $"({Points(ref reader, reader.Int32())})",
            PgTypes.Line => Invariant($"{{{reader.Double()},{reader.Double()},{reader.Double()}}}"),
            PgTypes.Circle => Invariant($"<{Points(ref reader, 1)},{reader.Double()}>"),
            _ when PgTypes.IsIdentifier(type) => Invariant($"{reader.UInt32()}"),
            _ => null,
        };
    }

    public static string AfterVersion(ReadOnlySpan<byte> sent, Encoding encoding) => encoding.GetString(sent[VersionByte..]);

    private static string Character(byte value) => value switch
    {
        0 => "",
        <= (byte)sbyte.MaxValue => ((char)value).ToString(),
        _ => $"\\{Convert.ToString(value, toBase: 8)}",
    };

    private static string Address(WireReader reader)
    {
        _ = reader.Byte();
        int maskBits = reader.Byte();
        bool isNetwork = reader.Byte() != 0;
        ReadOnlySpan<byte> bytes = reader.Take(reader.Byte());
        var address = new IPAddress(bytes);
        return isNetwork || maskBits < bytes.Length * 8 ? Invariant($"{address}/{maskBits}") : address.ToString();
    }

    private static string Bits(int count, ReadOnlySpan<byte> packed)
    {
        var text = new StringBuilder();
        foreach (byte eight in packed)
            text.Append(CultureInfo.InvariantCulture, $"{eight:B8}");
        return text.ToString(0, count);
    }

    private static string Snapshot(WireReader reader)
    {
        ulong[] running = new ulong[reader.Int32()];
        string bounds = Invariant($"{reader.UInt64()}:{reader.UInt64()}");
        for (int i = 0; i < running.Length; i++)
            running[i] = reader.UInt64();
        return $"{bounds}:{string.Join(',', running)}";
    }

    private static string Points(ref WireReader reader, int count)
    {
        string[] points = new string[count];
        for (int i = 0; i < count; i++)
            points[i] = Invariant($"({reader.Double()},{reader.Double()})");
        return string.Join(',', points);
    }
}
