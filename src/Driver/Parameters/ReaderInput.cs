using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Parameters;

/// <summary>A bound text reader, which serves one execution.</summary>
internal sealed class ReaderInput(TextReader reader, long? length, LobHost host) : BoundInput(host.Telemetry)
{
    private bool _wasOpened;

    public override bool IsText => true;

    public override bool MayWait => CallerSources.MayWait(reader, host);

    public override void ThrowIfUnusable(int index)
    {
        if (_wasOpened)
            throw AlreadyRead(index);
    }

    protected override ValueTask<LobSource<byte>> OpenSourceAsync(Encoding textEncoding, bool allowNul, IoMode io)
    {
        _wasOpened = true;
        return new(Encode(new TextReaderSource(reader, length, host.Gate), textEncoding, allowNul));
    }
}
