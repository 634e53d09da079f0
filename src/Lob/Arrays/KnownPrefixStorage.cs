using System.Text;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>
/// Stands in for a storage whose length and first bytes a batch has fetched, so that the usual code
/// can map characters and shape a change without I/O. The change is kept for the batch to apply.
/// </summary>
internal sealed class KnownPrefixStorage(LobStorage real, ReadOnlyMemory<byte> prefix, long length) : LobStorage
{
    public StorageWrite? Change { get; private set; }

    public override string Description => real.Description;

    public override long MaxLength => real.MaxLength;

    public override Encoding TextEncoding => real.TextEncoding;

    public override bool AllowsNul => real.AllowsNul;

    public override ValueTask<LobView> OpenViewAsync(IoMode io) => new(new MemoryView(prefix, this, length));

    public override ValueTask<long> LockAsync(IoMode io) => new(length);

    public override bool WritesInPlace(LobSplice splice) => true;

    public override async ValueTask SpliceAsync(LobSplice splice, LobSource<byte> data, IoMode io)
    {
        if (splice.NewLength > MaxLength)
            throw StorageErrors.TooLarge(Description, MaxLength);
        if (splice.Gap == 0 && data.TryGetMemory(out _))
        {
            Change = new StorageWrite(real, splice, data);
            return;
        }

        byte[] bytes = new byte[splice.Gap + splice.Inserted];
        await data.ReadAsync(bytes.AsMemory((int)splice.Gap), io).ConfigureAwait(false);
        Change = new StorageWrite(real, splice.WithoutGap(), new MemorySource<byte>(bytes));
    }
}
