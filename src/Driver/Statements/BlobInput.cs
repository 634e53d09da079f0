using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Statements;

/// <summary>A bound Blob.</summary>
internal sealed class BlobInput(Locator<byte> blob, LobHost host) : BoundInput
{
    private RangeSource<byte>? _source;

    public override bool IsText => false;

    public override void ThrowIfUnusable(int index) => blob.ThrowIfUnusable();

    public override async ValueTask<LobSource<byte>> OpenAsync(Encoding textEncoding, bool allowNul, IoMode io)
    {
        await CloseAsync(io).ConfigureAwait(false);
        return _source = await RangeSource<byte>.OpenAsync(blob, 0, Positions.Count(null), host, io).ConfigureAwait(false);
    }

    public override ValueTask CloseAsync(IoMode io)
    {
        RangeSource<byte>? source = _source;
        _source = null;
        return source?.CloseAsync(io) ?? default;
    }
}
