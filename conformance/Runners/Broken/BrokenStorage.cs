using System.Text;
using LobDriver.Providers;

namespace LobDriver.Conformance.Runners;

public enum Defect
{
    None,
    OffByOne,
    BytesAsCharacters,
    EmptyAsNull,
    LostBufferedWrite,
    WrongRow,
}

internal sealed class BrokenStorage(LobStorage inner, ProviderContext context, Defect defect) : LobStorage
{
    public override string Description => inner.Description;

    public override long MaxLength => inner.MaxLength;

    public override Encoding TextEncoding => defect == Defect.BytesAsCharacters ? Encoding.Latin1 : inner.TextEncoding;

    private LobStorage Inner => inner;

    public override bool Equals(object? obj) => obj is BrokenStorage other && inner.Equals(other.Inner);

    public override int GetHashCode() => inner.GetHashCode();

    public override async ValueTask<LobView> OpenViewAsync(IoMode io) =>
        defect == Defect.EmptyAsNull && await inner.GetLengthAsync(io) == 0 ? throw StorageErrors.ValueIsNull(Description) : await inner.OpenViewAsync(io);

    public override ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, IoMode io) => base.ReadAsync(defect == Defect.OffByOne && offset > 0 ? offset - 1 : offset, buffer, io);

    public override ValueTask<long> LockAsync(IoMode io) => inner.LockAsync(io);

    public override bool WritesInPlace(LobSplice splice) => inner.WritesInPlace(splice);

    // The driver buffers the writes of a transaction.
    public override ValueTask SpliceAsync(LobSplice splice, LobSource<byte> data, IoMode io) =>
        defect == Defect.LostBufferedWrite && context.Transaction is not null ? default : inner.SpliceAsync(splice, data, io);
}
