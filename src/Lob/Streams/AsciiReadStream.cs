using System.Buffers;
using System.Text;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Text as one byte for each character. Reaching a character beyond ASCII is an error.</summary>
internal sealed class AsciiReadStream(LobReadCore<char> core, long firstOffset) : LobStream
{
    private long _done;

    public override bool CanRead => core.IsUsable;

    public override long Position
    {
        get => _done;
        set => throw Unsupported();
    }

    public override int Read(Span<byte> buffer) => Narrow(IoMode.Result(core.PeekAsync(IoMode.Sync)).Span, buffer);

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        Narrow((await core.PeekAsync(IoMode.Async(cancellationToken)).ConfigureAwait(false)).Span, buffer.Span);

    protected override ValueTask CloseAsync(IoMode io) => core.CloseAsync(io);

    private int Narrow(ReadOnlySpan<char> text, Span<byte> buffer)
    {
        OperationStatus status = Ascii.FromUtf16(text[..Math.Min(text.Length, buffer.Length)], buffer, out int count);

        // What comes before the character is given first, and the next read fails.
        if (status == OperationStatus.InvalidData && count == 0)
            throw TextErrors.Unencodable(Encoding.ASCII, firstOffset + _done);
        core.Reader.Advance(count);
        _done += count;
        return count;
    }
}
