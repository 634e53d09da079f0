using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LobDriver.Providers;

/// <summary>A parameter or column value, held without boxing. The default is NULL.</summary>
public readonly struct SqlValue
{
    internal const int MaxPayloadSize = 16;

    private readonly Payload _payload;
    private readonly object? _reference;
    private readonly bool _hasWireForm;

    private SqlValue(SqlValueKind kind, Payload payload, object? reference, bool hasWireForm = false)
    {
        Kind = kind;
        _payload = payload;
        _reference = reference;
        _hasWireForm = hasWireForm;
    }

    /// <summary>The type of the value.</summary>
    public SqlValueKind Kind { get; }

    /// <summary>Whether this is NULL.</summary>
    public bool IsNull => Kind == SqlValueKind.Null;

    /// <summary>The value of an integer of any width; null for the other kinds.</summary>
    public long? Whole => Kind is SqlValueKind.Int16 or SqlValueKind.Int32 or SqlValueKind.Int64 ? _payload.Low : null;

    /// <summary>The string, byte array or other object; null for the remaining kinds.</summary>
    public object? Reference => _hasWireForm ? Unsafe.As<WireForm>(_reference)!.Reference : _reference;

    internal WireForm? WireForm => _hasWireForm ? Unsafe.As<WireForm>(_reference) : null;

    /// <summary>Holds a value type. Those without a kind of their own are boxed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SqlValue From<T>(T value)
        where T : unmanaged
    {
        SqlValueKind kind = KindOf<T>();
        if (kind == SqlValueKind.Other)
            return FromObject(value);
        Payload payload = Unsafe.SizeOf<T>() switch
        {
            1 => new(Unsafe.BitCast<T, byte>(value), 0),
            2 => new(Unsafe.BitCast<T, short>(value), 0),
            4 => new(Unsafe.BitCast<T, int>(value), 0),
            8 => new(Unsafe.BitCast<T, long>(value), 0),
            _ => Unsafe.BitCast<T, Payload>(value),
        };
        return new(kind, payload, null);
    }

    /// <summary>Holds text, or NULL for null.</summary>
    public static SqlValue From(string? value) => value is null ? default : new(SqlValueKind.Text, default, value);

    /// <summary>Holds bytes without copying them, or NULL for null.</summary>
    public static SqlValue From(byte[]? value) => value is null ? default : new(SqlValueKind.Bytes, default, value);

    /// <summary>Holds any object under the kind that fits it.</summary>
    public static SqlValue FromObject(object? value) => value switch
    {
        null or DBNull => default,
        string text => From(text),
        byte[] bytes => From(bytes),
        bool typed => From(typed),
        short typed => From(typed),
        int typed => From(typed),
        long typed => From(typed),
        float typed => From(typed),
        double typed => From(typed),
        decimal typed => From(typed),
        Guid typed => From(typed),
        DateOnly typed => From(typed),
        TimeOnly typed => From(typed),
        DateTime typed => From(typed),
        DateTimeOffset typed => From(typed),
        TimeSpan typed => From(typed),
        byte small => From<short>(small),
        sbyte small => From<short>(small),
        ushort small => From<int>(small),
        char character => From(character.ToString()),
        _ => new(SqlValueKind.Other, default, value),
    };

    /// <summary>Gives the same value with the bytes that the database sent for it. They make its text, even for an <see cref="UnreadableValue"/>.</summary>
    public SqlValue WithWireForm(WireFormat format, byte[] sent) => new(Kind, _payload, new WireForm(format, sent, Reference), hasWireForm: true);

    /// <summary>Whether <see cref="As{T}"/> can give the value as this type.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Is<T>()
        where T : unmanaged => KindOf<T>() != SqlValueKind.Other && Kind == KindOf<T>();

    /// <summary>Gives the value as the very type that <see cref="Kind"/> names.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T As<T>()
        where T : unmanaged
    {
        if (!Is<T>())
            ThrowWrongKind(Kind, typeof(T));
        return Unsafe.SizeOf<T>() switch
        {
            1 => Unsafe.BitCast<byte, T>(unchecked((byte)_payload.Low)),
            2 => Unsafe.BitCast<short, T>(unchecked((short)_payload.Low)),
            4 => Unsafe.BitCast<int, T>(unchecked((int)_payload.Low)),
            8 => Unsafe.BitCast<long, T>(_payload.Low),
            _ => Unsafe.BitCast<Payload, T>(_payload),
        };
    }

    /// <summary>Gives the value as an object, or null for NULL.</summary>
    public object? ToObject() => Kind switch
    {
        SqlValueKind.Boolean => As<bool>(),
        SqlValueKind.Int16 => As<short>(),
        SqlValueKind.Int32 => As<int>(),
        SqlValueKind.Int64 => As<long>(),
        SqlValueKind.Single => As<float>(),
        SqlValueKind.Double => As<double>(),
        SqlValueKind.Decimal => As<decimal>(),
        SqlValueKind.Guid => As<Guid>(),
        SqlValueKind.Date => As<DateOnly>(),
        SqlValueKind.Time => As<TimeOnly>(),
        SqlValueKind.DateTime => As<DateTime>(),
        SqlValueKind.DateTimeOffset => As<DateTimeOffset>(),
        SqlValueKind.Interval => As<TimeSpan>(),
        _ => Reference,
    };

    /// <summary>Reads what <see cref="WritePayload"/> wrote, and moves past it.</summary>
    internal static SqlValue ReadPayload(SqlValueKind kind, ref ReadOnlySpan<byte> input)
    {
        int size = PayloadSize(kind);
        Payload payload = size == MaxPayloadSize ? MemoryMarshal.Read<Payload>(input) : new(size == 0 ? 0 : MemoryMarshal.Read<long>(input), 0);
        input = input[size..];
        return new SqlValue(kind, payload, null);
    }

    /// <summary>Writes a value that has no reference, and gives the size that counts.</summary>
    internal int WritePayload(Span<byte> output)
    {
        MemoryMarshal.Write(output, _payload);
        return PayloadSize(Kind);
    }

    private static int PayloadSize(SqlValueKind kind) => kind switch
    {
        SqlValueKind.Null => 0,
        SqlValueKind.Decimal or SqlValueKind.Guid or SqlValueKind.DateTimeOffset => MaxPayloadSize,
        _ => sizeof(long),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static SqlValueKind KindOf<T>() =>
        typeof(T) == typeof(bool) ? SqlValueKind.Boolean
        : typeof(T) == typeof(short) ? SqlValueKind.Int16
        : typeof(T) == typeof(int) ? SqlValueKind.Int32
        : typeof(T) == typeof(long) ? SqlValueKind.Int64
        : typeof(T) == typeof(float) ? SqlValueKind.Single
        : typeof(T) == typeof(double) ? SqlValueKind.Double
        : typeof(T) == typeof(decimal) ? SqlValueKind.Decimal
        : typeof(T) == typeof(Guid) ? SqlValueKind.Guid
        : typeof(T) == typeof(DateOnly) ? SqlValueKind.Date
        : typeof(T) == typeof(TimeOnly) ? SqlValueKind.Time
        : typeof(T) == typeof(DateTime) ? SqlValueKind.DateTime
        : typeof(T) == typeof(DateTimeOffset) ? SqlValueKind.DateTimeOffset
        : typeof(T) == typeof(TimeSpan) ? SqlValueKind.Interval
        : SqlValueKind.Other;

    private static void ThrowWrongKind(SqlValueKind kind, Type type) => throw new InvalidCastException($"The value is {kind}, not {type.Name}.");

    private readonly record struct Payload(long Low, long High);
}
