using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A source that is chosen when it is first read.</summary>
internal sealed class DeferredSource<T>(Func<ValueTask<LobSource<T>>> open) : LobSource<T>
    where T : unmanaged
{
    private LobSource<T>? _inner;

    public override long? Length => null;

    public override async ValueTask<int> ReadAsync(Memory<T> buffer, IoMode io)
    {
        _inner ??= await open().ConfigureAwait(false);
        return await _inner.ReadAsync(buffer, io).ConfigureAwait(false);
    }
}
