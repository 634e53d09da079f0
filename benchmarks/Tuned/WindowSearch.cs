namespace LobDriver.Benchmarks;

/// <summary>A vectorized search over consecutive streams, which keeps enough of each window to match across its edge.</summary>
internal sealed class WindowSearch(byte[] pattern, byte[] window)
{
    private long _windowStart;
    private int _kept;

    /// <summary>The 1-based position of the first match, or -1.</summary>
    public long Position { get; private set; } = -1;

    public async Task Feed(Io io, Stream stream)
    {
        int count;
        while (Position < 0 && (count = await io.Read(stream, window.AsMemory(_kept))) > 0)
        {
            Span<byte> filled = window.AsSpan(0, _kept + count);
            if (filled.IndexOf(pattern) is >= 0 and int index)
                Position = _windowStart + index + 1;

            _kept = Math.Min(pattern.Length - 1, filled.Length);
            _windowStart += filled.Length - _kept;
            filled[^_kept..].CopyTo(window);
        }
    }
}
