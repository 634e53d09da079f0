using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A value outside the database that refuses every change.</summary>
internal abstract class ReadOnlyStorage : LobStorage
{
    public abstract override string ReadOnlyReason { get; }

    public sealed override bool IsTransactional => false;

    public sealed override ValueTask<long> LockAsync(IoMode io) => throw new InvalidOperationException(ReadOnlyReason);

    public sealed override bool WritesInPlace(LobSplice splice) => false;

    public sealed override ValueTask SpliceAsync(LobSplice splice, LobSource<byte> data, IoMode io) => throw new InvalidOperationException(ReadOnlyReason);
}
