using LobDriver.Providers;

namespace LobDriver.Statements;

/// <summary>A large parameter value, which the driver checks before each execution and closes after it.</summary>
internal abstract class BoundInput : LobInput
{
    public abstract void ThrowIfUnusable(int index);

    public virtual ValueTask CloseAsync(IoMode io) => default;

    protected static InvalidOperationException AlreadyRead(int index) =>
        new(FormattableString.Invariant($"An earlier execution has read parameter {index}, and it cannot be read again. Bind a new one."));
}
