using System.Data;
using LobDriver.Providers;

namespace LobDriver.Values;

internal static class TargetTypes
{
    /// <summary>Text that the database reads as whatever type its place calls for.</summary>
    public static SqlValue Untyped(string text) => SqlValue.FromObject(new TypedValue(text, DbType.Object));

    /// <summary>Converts a value to be stored as a neutral type. A decimal is rounded to the scale, half away from zero.</summary>
    /// <exception cref="ConversionException">It does not fit.</exception>
    public static object? Convert(SqlValue value, DbType type, int? scale) => type switch
    {
        DbType.Boolean => ValueConverter.To<bool>(value),
        DbType.Byte => ValueConverter.To<byte>(value),
        DbType.SByte => ValueConverter.To<sbyte>(value),
        DbType.Int16 => ValueConverter.To<short>(value),
        DbType.UInt16 => ValueConverter.To<ushort>(value),
        DbType.Int32 => ValueConverter.To<int>(value),
        DbType.UInt32 => ValueConverter.To<uint>(value),
        DbType.Int64 => ValueConverter.To<long>(value),
        DbType.UInt64 => ValueConverter.To<ulong>(value),
        DbType.Single => ValueConverter.To<float>(value),
        DbType.Double => ValueConverter.To<double>(value),
        DbType.Decimal or DbType.Currency or DbType.VarNumeric => Math.Round(ValueConverter.To<decimal>(value), Math.Min(scale ?? 28, 28), MidpointRounding.AwayFromZero),
        DbType.String or DbType.AnsiString or DbType.StringFixedLength or DbType.AnsiStringFixedLength => ValueConverter.To<string>(value),
        DbType.Binary => ValueConverter.To<byte[]>(value),
        DbType.Guid => ValueConverter.To<Guid>(value),
        DbType.Date => ValueConverter.To<DateOnly>(value),
        DbType.Time => ValueConverter.To<TimeOnly>(value),
        DbType.DateTime or DbType.DateTime2 => DateTime.SpecifyKind(ValueConverter.To<DateTime>(value), DateTimeKind.Unspecified),
        DbType.DateTimeOffset => ValueConverter.To<DateTimeOffset>(value),
        DbType.Xml => new TypedValue(ValueConverter.To<string>(value), type),
        DbType.Object => value.Reference is string text ? new TypedValue(text, type) : value.ToObject(),
        _ => throw new ArgumentOutOfRangeException(nameof(type)),
    };
}
