using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.ChunkFormat;

/// <summary>One version of a chunked value. It holds no lock: its chunks never change, though they go when no row needs them.</summary>
/// <param name="value">The version.</param>
/// <param name="explainLoss">Throws the true cause if a chunk is missing because the value has been replaced.</param>
internal sealed class ChunkView(ChunkedValue value, Func<IoMode, ValueTask>? explainLoss) : LobView
{
    private readonly PooledBuffer<byte> _leftOver = new();
    private long _leftOverStart;
    private int _leftOverLength;

    public override long Length => value.Length;

    public override object Version => value.Key;

    public override bool IsStable => true;

    public override int ReadAhead => value.Store.Tables.ReadAhead;

    public override async ValueTask<bool> TryReadAsync(long offset, Memory<byte> buffer, IoMode io)
    {
        if (offset >= _leftOverStart && offset < _leftOverStart + _leftOverLength)
        {
            int count = (int)Math.Min(buffer.Length, _leftOverStart + _leftOverLength - offset);
            _leftOver.Memory.Slice((int)(offset - _leftOverStart), count).CopyTo(buffer);
            offset += count;
            buffer = buffer[count..];
        }

        try
        {
            var fetch = new ChunkFetch(value.Store) { OnLeftOver = KeepLeftOver };
            await fetch.AddAsync(value, offset, buffer.Length, () => buffer, null, io).ConfigureAwait(false);
            await fetch.RunAsync(io).ConfigureAwait(false);
            return true;
        }
        catch (LobDriverException missing) when (missing.Code == LobErrorCode.ChunkMissing && explainLoss is not null)
        {
            await explainLoss(io).ConfigureAwait(false);
            throw;
        }
    }

    public override ValueTask CloseAsync(IoMode io)
    {
        _leftOverLength = 0;
        _leftOver.Dispose();
        return default;
    }

    private void KeepLeftOver(long start, ReadOnlySpan<byte> content)
    {
        content.CopyTo(_leftOver.Take(content.Length).Span);
        (_leftOverStart, _leftOverLength) = (start, content.Length);
    }
}
