namespace LobDriver.Objects;

/// <summary>Turns the objects of an extent into stored ones and back.</summary>
internal interface IObjectCodec<T>
{
    /// <summary>Gives the stored object behind a value, if it has one.</summary>
    StoredObject? Find(T value);

    /// <summary>Gives the stored object behind a value, with the value's attributes as they are now.</summary>
    StoredObject Encode(T value);

    T Decode(StoredObject stored);

    /// <summary>Gives a value its LOBs as they have been stored, in place of their sources.</summary>
    void OnLobsStored(StoredObject stored, T value);
}
