using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Parameters;

/// <summary>A bound Blob or Clob.</summary>
internal sealed class LocatorInput<T>(Locator<T> lob, LobHost host) : BoundInput(host.Telemetry)
    where T : unmanaged
{
    private RangeSource<T>? _source;

    public override bool IsText => typeof(T) == typeof(char);

    public override bool MayWait => CallerSources.MayWait(lob, host);

    public override LobStorage? StorageOn(LobHost connection) => lob.Host == connection ? lob.Identity : null;

    public override void ThrowIfUnusable(int index) => lob.ThrowIfUnusable();

    protected override async ValueTask<LobSource<byte>> OpenSourceAsync(Encoding textEncoding, bool allowNul, IoMode io)
    {
        _source = await RangeSource<T>.OpenAsync(lob, 0, Positions.Count(null), host, io).ConfigureAwait(false);
        return _source as LobSource<byte> ?? Encode((LobSource<char>)(object)_source, textEncoding, allowNul);
    }

    public override async ValueTask CloseAsync(IoMode io)
    {
        await base.CloseAsync(io).ConfigureAwait(false);
        if (Interlocked.Exchange(ref _source, null) is { } source)
            await source.CloseAsync(io).ConfigureAwait(false);
    }
}
