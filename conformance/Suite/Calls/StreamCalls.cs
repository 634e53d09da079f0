namespace LobDriver.Conformance;

/// <summary>A stream's calls in the scenario's I/O mode.</summary>
internal static class StreamCalls
{
    /// <summary>Reads <paramref name="count"/> bytes, or as many as are left.</summary>
    public static async Task<byte[]> Take(this Stream stream, Scenario s, int count)
    {
        var buffer = new byte[count];
        var read = s.IsAsync
            ? await stream.ReadAtLeastAsync(buffer, count, throwOnEndOfStream: false, s.Token)
            : stream.ReadAtLeast(buffer, count, throwOnEndOfStream: false);
        return read == count ? buffer : buffer[..read];
    }

    public static async Task<byte[]> ReadToEnd(this Stream stream, Scenario s)
    {
        using var copy = new MemoryStream();
        if (s.IsAsync)
            await stream.CopyToAsync(copy, s.Token);
        else
            stream.CopyTo(copy);
        return copy.ToArray();
    }

    public static Task Write(this Stream stream, Scenario s, byte[] bytes) =>
        s.Run(() => stream.Write(bytes), () => stream.WriteAsync(bytes, s.Token).AsTask());

    public static Task Flush(this Stream stream, Scenario s) => s.Run(stream.Flush, () => stream.FlushAsync(s.Token));
}
