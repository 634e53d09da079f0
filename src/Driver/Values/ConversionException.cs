using LobDriver.Providers;

namespace LobDriver.Values;

/// <summary>A failed conversion, until the code that knows the column turns it into a <see cref="LobDriverException"/>.</summary>
internal sealed class ConversionException(string reason, string sqlState, UnreadableValue? unreadable = null) : Exception(reason)
{
    public static ConversionException WrongType(SqlValue value) => new($"its value is of type {value.ToObject()?.GetType().Name}", "22018", value.Reference as UnreadableValue);

    public static ConversionException OutOfRange() => new("its value is out of range", "22003");

    public static ConversionException Lossy() => new("part of its value would be lost", "22003");

    public static ConversionException Malformed() => new("its content does not have that form", "22018");

    public static ConversionException NullElement() => new("an element is NULL, which needs a nullable type", "22002");

    public LobDriverException ForBinding(string target, string wanted) => new(LobErrorCode.TypeMismatch, $"The value for {target} cannot be stored as {wanted}: {Message}.", sqlState: sqlState);

    public LobDriverException For(string column, string wanted) =>
        unreadable?.ToException(column) ?? new(LobErrorCode.TypeMismatch, $"Column {column} cannot be read as {wanted}: {Message}. Use a getter that fits it.", sqlState: sqlState);
}
