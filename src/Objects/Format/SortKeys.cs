using System.Buffers.Binary;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace LobDriver.Objects;

/// <summary>Bytes that sort as their values do, on any database and under any collation. The first is the kind. Close values may share a key.</summary>
internal static class SortKeys
{
    private const int MaxText = 120;
    private const int HashSize = 16;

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
    public static byte[] Unique(object value) => value is long or double or decimal ? [.. Of(value), .. Hash(Exact(value) is { } exact ? exact.ToString("G29", CultureInfo.InvariantCulture) : "")] : Of(value);

    /// <summary>The least and the greatest key that a value's own could be, and so bounds for the keys of all greater and all lesser values.</summary>
    public static (byte[] Least, byte[] Greatest) Around(object value) =>
        Of(value) is { Length: > MaxText + 1 } hashed ? (hashed[..(MaxText + 1)], [.. hashed[..(MaxText + 1)], .. Enumerable.Repeat(byte.MaxValue, HashSize)]) : (Of(value), Of(value));

    /// <summary>Compares two values of one kind exactly; null if they are of different kinds.</summary>
    public static int? Compare(object left, object right)
    {
        (byte[] ours, byte[] theirs) = (Of(left), Of(right));
        return ours[0] != theirs[0] ? null
            : (left, right) is (string a, string b) ? Encoding.UTF8.GetBytes(a).AsSpan().SequenceCompareTo(Encoding.UTF8.GetBytes(b))
            : ours.AsSpan().SequenceCompareTo(theirs) is not 0 and var order ? order
            : (Exact(left), Exact(right)) is ({ } first, { } second) ? first.CompareTo(second)
            : 0;
    }

    // A double stands for the shortest decimal that gives it, so that 0.1 is 0.1 in either type.
    private static decimal? Exact(object value) => value switch
    {
        long whole => whole,
        decimal number => number,
        double number when decimal.TryParse(number.ToString("R", CultureInfo.InvariantCulture), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal exact) && ToDouble(exact) == number => exact,
        _ => null,
    };

    // A cast from decimal can miss the nearest double. Dividing two that are exact cannot.
    private static double ToDouble(object number) => number switch
    {
        long whole => whole,
        double real => real,
        decimal exact when exact.Scale <= 6 && Math.Abs(exact) < 1e9m => (double)decimal.ToInt64(exact * 1e6m) / 1e6,
        _ => double.Parse(((decimal)number).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
    };

    // NaN comes last, and the two zeros are one.
    private static ulong Bits(double number) =>
        double.IsNaN(number) ? ulong.MaxValue : BitConverter.DoubleToUInt64Bits(number == 0 ? 0 : number) is var bits && number < 0 ? ~bits : bits | (1UL << 63);

    private static long Ticks(object date) => date switch { DateOnly day => day.DayNumber * TimeSpan.TicksPerDay, DateTime time => time.Ticks, _ => ((DateTimeOffset)date).UtcTicks };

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
        return key.Length <= MaxText + 1 ? key : [.. key.AsSpan(0, MaxText + 1), .. Hash(text)];
    }

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text))[..HashSize];
}
