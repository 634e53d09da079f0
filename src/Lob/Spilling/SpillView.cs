using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A view of a spill that no one changes, which owns it.</summary>
internal sealed class SpillView(Spill spill, object version) : LobView
{
    public override long Length => spill.Length;

    public override object Version => version;

    public override bool IsStable => true;

    public override ValueTask<bool> TryReadAsync(long offset, Memory<byte> buffer, IoMode io) => new(spill.Read(offset, buffer.Span) == buffer.Length);

    public override ValueTask CloseAsync(IoMode io)
    {
        spill.Dispose();
        return default;
    }
}
