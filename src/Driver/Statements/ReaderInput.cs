using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Statements;

/// <summary>A bound text reader, which serves one execution.</summary>
internal sealed class ReaderInput(TextReader reader, long? length, CallGate gate) : BoundInput
{
    private bool _wasOpened;

    public override bool IsText => true;

    public override void ThrowIfUnusable(int index)
    {
        if (_wasOpened)
            throw AlreadyRead(index);
    }

    public override ValueTask<LobSource<byte>> OpenAsync(Encoding textEncoding, bool allowNul, IoMode io)
    {
        _wasOpened = true;
        return new(Encode(new TextReaderSource(reader, length, gate), textEncoding, allowNul));
    }
}
