namespace LobDriver.Conformance;

/// <summary>The encryption keys that every connection of a scenario has.</summary>
internal static class Keys
{
    public const string First = "first";

    public const string Second = "zweiter Schlüssel";

    public static LobOptions AddTo(LobOptions? options)
    {
        options = options?.Clone() ?? new LobOptions();
        options.EncryptionKeys.TryAdd(First, Payload.Noise(32, 1));
        options.EncryptionKeys.TryAdd(Second, Payload.Noise(16, 2));
        return options;
    }
}
