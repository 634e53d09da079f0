using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Keeps what changes to temporary and file LOBs replace, so that a failed array write can put it back.</summary>
internal sealed class UndoJournal(SpillPool spills) : IDisposable
{
    private const int CopyPiece = 256 << 10;

    private readonly Spill _old = spills.Create();
    private readonly Stack<(LobStorage Storage, LobSplice Reverse, long At)> _done = [];

    public async ValueTask SpliceAsync(LobStorage storage, LobSplice splice, LobSource<byte> data, IoMode io)
    {
        long at = _old.Length;
        using var buffer = new PooledBuffer<byte>();
        for (long kept = 0; kept < splice.Removed; kept = _old.Length - at)
        {
            Memory<byte> piece = buffer.Take((int)Math.Min(splice.Removed - kept, CopyPiece));
            if (await storage.ReadAsync(splice.Offset + kept, piece, io).ConfigureAwait(false) != piece.Length)
                throw StorageErrors.ValueChanged(storage.Description);
            _old.Append(piece.Span);
        }

        await storage.SpliceAsync(splice, data, io).ConfigureAwait(false);
        LobSplice whole = splice.WithoutGap();
        _done.Push((storage, new LobSplice(whole.NewLength, whole.Offset, whole.Inserted, whole.Removed), at));
    }

    public async ValueTask UndoAsync(IoMode io)
    {
        while (_done.TryPop(out var change))
            await change.Storage.SpliceAsync(change.Reverse, new SpillRange<byte>(_old, change.At, change.Reverse.Inserted), io.Uncancellable).ConfigureAwait(false);
    }

    public void Dispose() => _old.Dispose();
}
