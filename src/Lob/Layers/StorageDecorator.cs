using System.Text;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A storage that passes everything on to another.</summary>
internal abstract class StorageDecorator(LobStorage inner) : LobStorage
{
    public override string Description => inner.Description;

    public override long MaxLength => inner.MaxLength;

    public override int ChunkSize => inner.ChunkSize;

    public override int WriteSize => inner.WriteSize;

    public override string? ReadOnlyReason => inner.ReadOnlyReason;

    public override bool IsTransactional => inner.IsTransactional;

    public override bool RescansOnRead => inner.RescansOnRead;

    public override bool MayAlterWrites => inner.MayAlterWrites;

    public override Encoding TextEncoding => inner.TextEncoding;

    public override bool AllowsNul => inner.AllowsNul;

    protected LobStorage Inner => inner;

    public override ValueTask<long> LockAsync(IoMode io) => inner.LockAsync(io);

    public override bool WritesInPlace(LobSplice splice) => inner.WritesInPlace(splice);

    public override ValueTask SpliceAsync(LobSplice splice, LobSource<byte> data, IoMode io) => inner.SpliceAsync(splice, data, io);

    public abstract override ValueTask<long> GetLengthAsync(IoMode io);

    public abstract override ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, IoMode io);

    /// <summary>Reads by this storage's own <see cref="LobStorage.OpenViewAsync"/>.</summary>
    protected ValueTask<int> ReadThroughViewAsync(long offset, Memory<byte> buffer, IoMode io) => ViewReads.ReadAsync(this, offset, buffer, io);
}
