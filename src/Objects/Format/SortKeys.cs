using System.Buffers.Binary;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace LobDriver.Objects;

/// <summary>Bytes that sort as their values do, on any database and under any collation. The first is the kind. Close values may share a key.</summary>
internal static class SortKeys
{
    private const int MaxText = 120;
    private const int MaxUnhashed = 1 + MaxText;
    private const int HashSize = 16;
    private const ulong SignBit = 1UL << 63;

    // Within these limits a decimal is a whole number of millionths that a double holds exactly.
    private const int MaxSmallScale = 6;
    private const decimal SmallLimit = 1e9m;
    private const int Million = 1_000_000;

    private enum Kind : byte
    {
        Boolean = 1,
        Number,
        Text,
        Date,
        Ref,
    }

    public static byte[] Of(object value) => value switch
    {
        string text => OfText(text),
        long or double or decimal => Ordered(Kind.Number, Bits(ToDouble(value))),
        bool flag => [(byte)Kind.Boolean, flag ? (byte)1 : (byte)0],
        Ref reference => StoreTables.IdOf(reference) is { } id ? Ordered(Kind.Ref, unchecked((ulong)id)) : [(byte)Kind.Ref, .. Hash(reference.ToCanonicalString())],
        _ => Ordered(Kind.Date, (ulong)Ticks(value)),
    };

    /// <summary>A key that only equal values share.</summary>
    public static byte[] Unique(object value)
    {
        if (value is not (long or double or decimal))
            return Of(value);
        string digits = Exact(value)?.ToString("G29", CultureInfo.InvariantCulture) ?? "";
        return [.. Of(value), .. Hash(digits)];
    }

    /// <summary>The least and the greatest key that a value's own could be, and so bounds for the keys of all greater and all lesser values.</summary>
    public static (byte[] Least, byte[] Greatest) Around(object value)
    {
        byte[] key = Of(value);
        if (key.Length <= MaxUnhashed)
            return (key, key);
        byte[] start = key[..MaxUnhashed];
        return (start, [.. start, .. Enumerable.Repeat(byte.MaxValue, HashSize)]);
    }

    /// <summary>Compares two values of one kind exactly; null if they are of different kinds.</summary>
    public static int? Compare(object left, object right)
    {
        (byte[] ours, byte[] theirs) = (Of(left), Of(right));
        if (ours[0] != theirs[0])
            return null;
        if (left is string leftText && right is string rightText)
            return Encoding.UTF8.GetBytes(leftText).AsSpan().SequenceCompareTo(Encoding.UTF8.GetBytes(rightText));
        int order = ours.AsSpan().SequenceCompareTo(theirs);
        if (order != 0)
            return order;

        // Numbers that share a key may still differ.
        return Exact(left) is { } first && Exact(right) is { } second ? first.CompareTo(second) : 0;
    }

    // A double stands for the shortest decimal that gives it, so that 0.1 is 0.1 in either type.
    private static decimal? Exact(object value) => value switch
    {
        long whole => whole,
        decimal number => number,
        double number => ShortestDecimal(number),
        _ => null,
    };

    private static decimal? ShortestDecimal(double number)
    {
        string digits = number.ToString("R", CultureInfo.InvariantCulture);
        bool fits = decimal.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal exact);
        return fits && ToDouble(exact) == number ? exact : null;
    }

    // A cast from decimal can miss the nearest double. Dividing two that are exact cannot.
    private static double ToDouble(object number) => number switch
    {
        long whole => whole,
        double real => real,
        decimal exact when exact.Scale <= MaxSmallScale && Math.Abs(exact) < SmallLimit => (double)decimal.ToInt64(exact * Million) / Million,
        _ => double.Parse(((decimal)number).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
    };

    // NaN comes last, and the two zeros are one.
    private static ulong Bits(double number)
    {
        if (double.IsNaN(number))
            return ulong.MaxValue;
        ulong bits = BitConverter.DoubleToUInt64Bits(number == 0 ? 0 : number);
        return number < 0 ? ~bits : bits | SignBit;
    }

    private static long Ticks(object date) => date switch
    {
        DateOnly day => day.DayNumber * TimeSpan.TicksPerDay,
        DateTime time => time.Ticks,
        _ => ((DateTimeOffset)date).UtcTicks,
    };

    private static byte[] Ordered(Kind kind, ulong bits)
    {
        byte[] key = new byte[1 + sizeof(ulong)];
        key[0] = (byte)kind;
        BinaryPrimitives.WriteUInt64BigEndian(key.AsSpan(1), bits);
        return key;
    }

    private static byte[] OfText(string text)
    {
        byte[] key = new byte[1 + Encoding.UTF8.GetByteCount(text)];
        key[0] = (byte)Kind.Text;
        Encoding.UTF8.GetBytes(text, key.AsSpan(1));
        return key.Length <= MaxUnhashed ? key : [.. key.AsSpan(0, MaxUnhashed), .. Hash(text)];
    }

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text))[..HashSize];
}
