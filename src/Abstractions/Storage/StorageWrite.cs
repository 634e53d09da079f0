namespace LobDriver.Providers;

/// <summary>One change of a <see cref="StorageBatch"/>.</summary>
/// <param name="Storage">The storage.</param>
/// <param name="Splice">The shape of the change.</param>
/// <param name="Data">The new bytes, for which <see cref="LobSource{T}.TryGetMemory"/> succeeds.</param>
public readonly record struct StorageWrite(LobStorage Storage, LobSplice Splice, LobSource<byte> Data);
