namespace LobDriver.Conformance.Runners;

/// <summary>
/// By default each database runs one chunked storage without options and one with all of them. The environment variable
/// LOBDRIVER_CHUNKS gives all four the same instead: any of none, compress, deduplicate, encrypt and partitioned.
/// </summary>
internal static class ChunkedStorages
{
    private static readonly string[] Known = ["none", "compress", "deduplicate", "encrypt", "partitioned"];
    private static readonly string[]? Chosen = Environment.GetEnvironmentVariable("LOBDRIVER_CHUNKS")?.Split(',', StringSplitOptions.TrimEntries);

    public static bool ArePartitioned => Chosen?.Contains("partitioned") == true;

    public static Storage Of(string columnType, bool isText, bool hasOptions, string countRoots)
    {
        if (Chosen?.Except(Known).FirstOrDefault() is { } unknown)
            throw new InvalidOperationException($"LOBDRIVER_CHUNKS has '{unknown}'. Use {string.Join(", ", Known)}.");

        bool Has(string option) => Chosen?.Contains(option) ?? hasOptions;
        return new Storage(isText ? "chunked text" : "chunked", columnType)
        {
            IsText = isText,
            BytesOf = null,
            CountSeparateValues = countRoots,
            Chunks = new ChunkedLobOptions { Compress = Has("compress"), Deduplicate = Has("deduplicate"), KeyId = Has("encrypt") ? Keys.First : null },
        };
    }
}
