using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Parameters;

/// <summary>A bound stream, of bytes or of ASCII text. One that seeks is read from the same place in every execution.</summary>
internal sealed class StreamInput(Stream stream, long? length, LobHost host, bool isAscii) : BoundInput(host.Telemetry)
{
    private long? _start;
    private bool _wasOpened;

    public override bool IsText => isAscii;

    public override bool MayWait => CallerSources.MayWait(stream, host);

    public override void ThrowIfUnusable(int index)
    {
        ObjectDisposedException.ThrowIf(!stream.CanRead, stream);
        if (_wasOpened && _start is null)
            throw AlreadyRead(index);
    }

    protected override ValueTask<LobSource<byte>> OpenSourceAsync(Encoding textEncoding, bool allowNul, IoMode io)
    {
        if (_start is { } start)
            stream.Position = start;
        else if (stream.CanSeek)
            _start = stream.Position;
        _wasOpened = true;
        var bytes = new StreamSource(stream, length, host.Gate);
        return new(isAscii ? Encode(Own(new DecodingSource(bytes, Encoding.ASCII, replace: false)), textEncoding, allowNul) : bytes);
    }
}
