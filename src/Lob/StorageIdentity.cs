using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The provider's own storage behind a locator's layers, whether of bytes or characters.</summary>
internal readonly record struct StorageIdentity(object Storage, bool IsTransactional)
{
    public static StorageIdentity Of<T>(LobStorage<T> storage)
        where T : unmanaged => new(storage, storage.IsTransactional);

    public bool MayAlias(StorageIdentity other) => Storage == other.Storage || (Storage is LobStorage<byte> bytes && bytes.MayAlias(other.Storage));
}
