using System.Text;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A value that lives in a spill, which it owns.</summary>
internal sealed class TemporaryStorage(Spill spill, Encoding? textEncoding = null, string? readOnlyReason = null) : PositionalStorage, IDisposable
{
    private long _changes;

    public Spill Spill => spill;

    /// <summary>The content type of the chunked value that this stands in for, which goes with it into chunks again.</summary>
    public string? ContentType { get; set; }

    public override string Description => readOnlyReason is null ? "a temporary LOB" : "a snapshot LOB";

    public override long MaxLength => Positions.Far;

    public override string? ReadOnlyReason => readOnlyReason;

    public override bool IsTransactional => false;

    public override Encoding TextEncoding => textEncoding ?? Encoding.Unicode;

    public override ValueTask<LobView> OpenViewAsync(IoMode io) => new(new View(this, _changes));

    public override ValueTask<long> GetLengthAsync(IoMode io) => new(spill.Length);

    public override ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, IoMode io) => new(spill.Read(offset, buffer.Span));

    public override ValueTask<long> LockAsync(IoMode io) => new(spill.Length);

    /// <summary>Without a transaction to undo it, a change gets its room first and then runs to its end.</summary>
    public override ValueTask SpliceAsync(LobSplice splice, LobSource<byte> data, IoMode io)
    {
        bool isPlainAppend = splice.Offset == splice.OldLength;
        if (splice.NewLength > spill.Length && !isPlainAppend)
            spill.Resize(splice.NewLength);

        // Making room has filled any gap.
        LobSplice rest = splice with { OldLength = Math.Max(splice.OldLength, splice.Offset) };
        return Uninterrupted.SpliceAsync(splice, mode => base.SpliceAsync(rest, data, mode), ResizeAsync, io);
    }

    public void Dispose() => spill.Dispose();

    protected override ValueTask WriteAsync(long offset, ReadOnlyMemory<byte> data, IoMode io)
    {
        _changes++;
        spill.Write(offset, data.Span);
        return default;
    }

    protected override ValueTask ResizeAsync(long length, IoMode io)
    {
        _changes++;
        spill.Resize(length);
        return default;
    }

    private sealed class View(TemporaryStorage storage, long changes) : LobView
    {
        public override long Length { get; } = storage.Spill.Length;

        public override object Version => (changes, Length);

        public override bool IsStable => storage.ReadOnlyReason is not null;

        private bool IsCurrent => storage._changes == changes && storage.Spill.Length == Length;

        public override ValueTask<bool> TryReadAsync(long offset, Memory<byte> buffer, IoMode io) =>
            new(IsCurrent && storage.Spill.Read(offset, buffer.Span) == buffer.Length);
    }
}
