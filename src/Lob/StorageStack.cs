using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The layers over a storage of bytes: a read cache, and above it a write window. Copies of a locator share them.</summary>
internal sealed class StorageStack
{
    private readonly CachingStorage? _cache;
    private int _owners = 1;

    public StorageStack(LobHost host, LobStorage storage, Prefetch prefetch = default)
    {
        Identity = storage;
        _cache = storage.IsTransactional ? new CachingStorage(storage, host, prefetch) : null;
        Window = new WriteWindow(_cache ?? storage, host, Identity);
    }

    /// <summary>The provider's own storage, which says what value this is.</summary>
    public LobStorage Identity { get; }

    public WriteWindow Window { get; }

    public StorageStack Share()
    {
        _owners++;
        return this;
    }

    public void Release()
    {
        if (--_owners > 0)
            return;
        _cache?.Dispose();
        (Identity as IDisposable)?.Dispose();
    }
}
