using System.Buffers;
using System.Text;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Takes one byte for each character. A write with a byte beyond ASCII fails like any other, and ends the stream.</summary>
internal sealed class AsciiWriteStream(LobWriteCore<char> core) : LobStream
{
    private const int WidenedPiece = 256 << 10;

    private readonly PooledBuffer<char> _text = new();

    public override bool CanWrite => core.IsUsable;

    public override long Position
    {
        get => core.Offset;
        set => throw Unsupported();
    }

    public override void Write(ReadOnlySpan<byte> buffer) => PinnedSpan<byte>.Use(buffer, bytes => WriteAsync(bytes, IoMode.Sync));

    public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        await WriteAsync(buffer, IoMode.Async(cancellationToken)).ConfigureAwait(false);

    protected override ValueTask FlushAsync(IoMode io) => core.FlushAsync(io);

    protected override ValueTask CloseAsync(IoMode io)
    {
        _text.Dispose();
        return core.CloseAsync(io);
    }

    private async ValueTask<bool> WriteAsync(ReadOnlyMemory<byte> bytes, IoMode io)
    {
        do
        {
            Memory<char> text = _text.Take(Math.Min(bytes.Length, WidenedPiece));
            if (Ascii.ToUtf16(bytes.Span[..text.Length], text.Span, out int valid) == OperationStatus.InvalidData)
                await core.FailAsync(TextErrors.Unencodable(Encoding.ASCII, core.Offset + valid), io).ConfigureAwait(false);
            await core.WriteAsync(text, io).ConfigureAwait(false);
            bytes = bytes[text.Length..];
        }
        while (!bytes.IsEmpty);
        return true;
    }
}
