using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A source that converts another block by block.</summary>
internal abstract class TranscodingSource<T> : LobSource<T>, IDisposable
    where T : unmanaged
{
    protected const int BlockSize = 16 << 10;

    private ReadOnlyMemory<T> _ready;
    private bool _ended;

    public override long? Length => null;

    /// <summary>How many invalid sequences or missing characters have been replaced.</summary>
    public abstract long Replacements { get; }

    protected PooledBuffer<byte> Bytes { get; } = new();

    protected PooledBuffer<char> Chars { get; } = new();

    public override async ValueTask<int> ReadAsync(Memory<T> buffer, IoMode io)
    {
        int done = 0;
        while (done < buffer.Length && !(_ended && _ready.IsEmpty))
        {
            if (_ready.IsEmpty)
                (_ready, _ended) = await ConvertBlockAsync(io).ConfigureAwait(false);
            int count = Math.Min(_ready.Length, buffer.Length - done);
            _ready[..count].CopyTo(buffer[done..]);
            _ready = _ready[count..];
            done += count;
        }

        return done;
    }

    public void Dispose()
    {
        _ready = default;
        Bytes.Dispose();
        Chars.Dispose();
    }

    protected abstract ValueTask<(ReadOnlyMemory<T> Block, bool IsLast)> ConvertBlockAsync(IoMode io);
}
