using LobDriver.Providers;

namespace LobDriver.Parameters;

/// <summary>A batch as the driver sees it, whose values may still be replaced before it runs.</summary>
internal abstract class BoundBatch : StatementBatch
{
    public abstract Memory<SqlValue> ValuesOf(int entry);

    public sealed override ReadOnlyMemory<SqlValue> GetParameters(int entry) => ValuesOf(entry);
}
