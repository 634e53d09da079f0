namespace LobDriver.Objects;

/// <summary>Leaves stored objects as they are.</summary>
internal sealed class PlainCodec : IObjectCodec<StoredObject>
{
    public StoredObject Find(StoredObject value) => value;

    public StoredObject Encode(StoredObject value) => value;

    public StoredObject Decode(StoredObject stored) => stored;

    public void OnLobsStored(StoredObject stored, StoredObject value)
    {
    }
}
