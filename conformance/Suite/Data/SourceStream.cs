namespace LobDriver.Conformance;

/// <summary>A stream like a socket's: it cannot seek, does not know its length, and gives seeded short reads.</summary>
/// <param name="content">The bytes to give, again and again if <paramref name="length"/> is greater.</param>
/// <param name="length">Where the stream ends; by default, with the content.</param>
internal sealed class SourceStream(byte[] content, long? length = null) : Stream
{
    private readonly Random random = new(content.Length);

    /// <summary>Runs before each read, with the count of bytes given so far.</summary>
    public Action<long>? BeforeRead { get; init; }

    public long Given { get; private set; }

    public bool IsDisposed { get; private set; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    /// <summary>A source that throws once it has given half of its bytes.</summary>
    public static SourceStream FailingHalfway(int length, Exception failure) => new(Noise(length, seed: 99))
    {
        BeforeRead = given =>
        {
            if (given >= length / 2)
                throw failure;
        },
    };

    /// <summary>A source of 256 MiB that cancels the token, but goes on itself, after 300 KiB.</summary>
    public static SourceStream Cancelling(CancellationTokenSource cancellation) => new(Noise(MiB), 256 * MiB)
    {
        BeforeRead = given =>
        {
            if (given >= 300 * KiB)
                cancellation.Cancel();
        },
    };

    public override int Read(Span<byte> buffer)
    {
        BeforeRead?.Invoke(Given);
        var left = (length ?? content.Length) - Given;
        if (left == 0 || buffer.IsEmpty)
            return 0;

        var offset = (int)(Given % content.Length);
        var most = (int)Math.Min(Math.Min(left, buffer.Length), Math.Min(content.Length - offset, (content.Length / 4) + 1));
        var count = random.Next(4) == 0 ? 1 : random.Next(most) + 1;
        content.AsSpan(offset, count).CopyTo(buffer);
        Given += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    // The token is ignored on purpose: ending a cancelled transfer is the driver's job.
    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (random.Next(8) == 0)
            await Task.Yield();
        return Read(buffer.Span);
    }

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        IsDisposed = true;
        base.Dispose(disposing);
    }
}
