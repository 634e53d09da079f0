namespace Quickstart;

/// <summary>Passes reads through and shows how far they have come. It leaves its source open.</summary>
internal sealed class ProgressStream(Stream source, string activity, long? length) : Stream
{
    private const int RefreshMilliseconds = 100;

    private long _position;
    private long _nextRefresh;

    public override bool CanRead => true;
    public override bool CanSeek => false;
    public override bool CanWrite => false;
    public override long Length => throw new NotSupportedException();
    public override long Position { get => _position; set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count) => Advance(source.Read(buffer, offset, count));

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        Advance(await source.ReadAsync(buffer, cancellationToken));

    public override void Flush() { }
    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();
    public override void SetLength(long value) => throw new NotSupportedException();
    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        Report.Status("");
        base.Dispose(disposing);
    }

    private int Advance(int count)
    {
        _position += count;
        if (Environment.TickCount64 >= _nextRefresh)
        {
            _nextRefresh = Environment.TickCount64 + RefreshMilliseconds;
            Report.Progress(activity, _position, length);
        }

        return count;
    }
}
