using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Ado;

/// <summary>A column that is being read straight from the connection, and whose rest can move to a spill.</summary>
internal interface IMovable
{
    ValueTask MoveAsync(LobHost host, IoMode io);
}

/// <inheritdoc cref="IMovable"/>
internal sealed class MovableStream(Stream provider) : Stream, IMovable
{
    private Stream _source = provider;
    private long _skipped;
    private bool _isDisposed;

    public override bool CanRead => _source.CanRead;

    public override bool CanSeek { get; } = provider.CanSeek;

    public override bool CanWrite => false;

    public override long Length => _skipped + _source.Length;

    public override long Position { get => _skipped + _source.Position; set => Seek(value, SeekOrigin.Begin); }

    public async ValueTask MoveAsync(LobHost host, IoMode io)
    {
        if (_isDisposed || !_source.CanRead)
            return;
        long position = CanSeek ? _source.Position : 0;
        if (CanSeek)
            _source.Position = 0;
        else
            _skipped = PositionIfKnown();
        SpillSource<byte> rest = await SpillSource<byte>.StageAsync(new StreamSource(_source, null, host.Gate), host.Spills, long.MaxValue, io).ConfigureAwait(false);
        await io.DisposeAsync(_source).ConfigureAwait(false);
        _source = new SpillStream(rest.Spill) { Position = position };
    }

    public override int Read(byte[] buffer, int offset, int count) => _source.Read(buffer, offset, count);

    public override int Read(Span<byte> buffer) => _source.Read(buffer);

    public override int ReadByte() => _source.ReadByte();

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) => _source.ReadAsync(buffer, offset, count, cancellationToken);

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) => _source.ReadAsync(buffer, cancellationToken);

    public override long Seek(long offset, SeekOrigin origin) => CanSeek ? _source.Seek(offset, origin) : throw new NotSupportedException();

    public override void Flush() => _source.Flush();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override async ValueTask DisposeAsync()
    {
        await _source.DisposeAsync().ConfigureAwait(false);
        await base.DisposeAsync().ConfigureAwait(false);
    }

    protected override void Dispose(bool disposing)
    {
        _isDisposed = true;
        if (disposing)
            _source.Dispose();
        base.Dispose(disposing);
    }

    private long PositionIfKnown()
    {
        try
        {
            return _source.Position;
        }
        catch (NotSupportedException)
        {
            return 0;
        }
    }
}
