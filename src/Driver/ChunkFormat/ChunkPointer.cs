using System.Globalization;
using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.ChunkFormat;

/// <summary>What a chunked column holds: <c>lobdriver:1:STORE:LOB:CHUNK</c>, which names the root of one version of a value.</summary>
internal readonly record struct ChunkPointer(string Store, ChunkKey Root)
{
    public const int Length = 68;
    public const string Mark = "lobdriver:";

    /// <summary>In a UTF-16 database a pointer has two bytes for each character.</summary>
    public const int MaxBytes = 2 * Length;

    public static string PrefixOf(string store) => FormattableString.Invariant($"{Mark}{ChunkLimits.Version}:{store}:");

    public static bool MayBe(object? content) => content switch
    {
        string text => MayBe(text),
        byte[] bytes => bytes.Length is Length or MaxBytes && MayBe(Decode(bytes)),
        _ => false,
    };

    private static bool MayBe(string text) => text.Length == Length && text.StartsWith(Mark, StringComparison.Ordinal);

    public static ChunkPointer? Parse(SqlValue value) => !MayBe(value.Reference) ? null : Parse(value.Reference as string ?? Decode((byte[])value.Reference!));

    public static ChunkPointer? Parse(ReadOnlySpan<byte> bytes) => bytes.Length is Length or MaxBytes ? Parse(Decode(bytes)) : null;

    public static ChunkPointer? Parse(Spill bytes)
    {
        Span<byte> start = stackalloc byte[MaxBytes + 1];
        return Parse(start[..bytes.Read(0, start)]);
    }

    public override string ToString() => FormattableString.Invariant($"{PrefixOf(Store)}{Root.Lob:D19}:{Root.Chunk:D19}");

    private static string Decode(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length == Length)
            return Encoding.Latin1.GetString(bytes);
        return (bytes[0] == 0 ? Encoding.BigEndianUnicode : Encoding.Unicode).GetString(bytes);
    }

    // The version is the store's, which is checked there.
    private static ChunkPointer? Parse(string text)
    {
        if (!MayBe(text) || text.Split(':') is not [_, _, string store, string lob, string chunk])
            return null;
        return NumberOf(lob) is { } lobNumber && NumberOf(chunk) is { } chunkNumber ? new ChunkPointer(store, new ChunkKey(lobNumber, chunkNumber)) : null;
    }

    private static long? NumberOf(string digits) => long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out long number) ? number : null;
}
