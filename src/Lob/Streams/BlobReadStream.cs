using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The seekable stream that a Blob or Bfile gives for reading.</summary>
internal sealed class BlobReadStream(LobReadCore<byte> core) : LobStream
{
    public Locator<byte> Locator => core.Locator;

    public override bool CanRead => core.IsUsable;

    public override bool CanSeek => core.IsUsable;

    public override long Length => Range.Length;

    public override long Position
    {
        get => Range.Position;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value);
            Range.Position = value;
        }
    }

    private RangeReader Range => (RangeReader)core.Reader;

    public override int Read(Span<byte> buffer) => core.Read(buffer);

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) => core.ReadAsync(buffer, cancellationToken);

    public override void CopyTo(Stream destination, int bufferSize)
    {
        ValidateCopyToArguments(destination, bufferSize);
        IoMode.Result(CopyAsync(destination, IoMode.Sync));
    }

    public override Task CopyToAsync(Stream destination, int bufferSize, CancellationToken cancellationToken)
    {
        ValidateCopyToArguments(destination, bufferSize);
        return CopyAsync(destination, IoMode.Async(cancellationToken)).AsTask();
    }

    protected override ValueTask CloseAsync(IoMode io) => core.CloseAsync(io);

    private async ValueTask CopyAsync(Stream destination, IoMode io)
    {
        while (await core.NextPieceAsync(io).ConfigureAwait(false) is { IsEmpty: false } piece)
        {
            if (io.IsAsync)
                await destination.WriteAsync(piece, io.CancellationToken).ConfigureAwait(false);
            else
                destination.Write(piece.Span);
        }
    }
}
