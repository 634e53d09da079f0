namespace LobDriver.Conformance;

/// <summary>A stream to bind with a declared length, or with none.</summary>
internal sealed record SizedSource(Stream Stream, long? Length)
{
    public static SizedSource Of(Stream stream, long length, SourceLength declared) =>
        new(stream, declared == SourceLength.Known ? length : null);
}
