using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Parameters;

/// <summary>A source of which as much as fits has been read into a spill. The rest is read when its turn comes.</summary>
internal sealed class ReadAheadSource(LobSource<byte> source, SpillPool spills, bool encrypts) : LobSource<byte>, IDisposable
{
    private const int PieceSize = 64 << 10;

    private readonly Spill _spill = spills.Create();
    private readonly SpillCipher? _cipher = encrypts ? new SpillCipher() : null;
    private readonly PooledBuffer<byte> _spilledPiece = new();
    private readonly PooledBuffer<byte> _lastPiece = new();
    private long _spilledCount;
    private long _loadedCount;
    private bool _hasEnded;
    private long _lengthRead;

    // The piece that was short or found no room stays in memory.
    private Memory<byte> _last;
    private Memory<byte> _unread;

    public override long? Length => _hasEnded ? _lengthRead : source.Length;

    public override bool ReadsDatabase => !_hasEnded && source.ReadsDatabase;

    private int StoredPieceSize => PieceSize + (_cipher is null ? 0 : SpillCipher.TagSize);

    public async ValueTask FillAsync(IoMode io)
    {
        Memory<byte> piece = _lastPiece.Take(PieceSize);
        do
        {
            io.ThrowIfCancelled();
            int count = await source.ReadAsync(piece, io).ConfigureAwait(false);
            _last = piece[..count];
            _lengthRead = checked(_lengthRead + count);
            _hasEnded = count < PieceSize;
        }
        while (!_hasEnded && TrySpill(_last.Span));
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, IoMode io)
    {
        int done = 0;
        while (done < buffer.Length && HasUnread())
        {
            int count = Math.Min(_unread.Length, buffer.Length - done);
            _unread[..count].CopyTo(buffer[done..]);
            _unread = _unread[count..];
            done += count;
        }

        if (done < buffer.Length && !_hasEnded)
            done += await source.ReadAsync(buffer[done..], io).ConfigureAwait(false);
        return done;
    }

    public void Dispose()
    {
        _spill.Dispose();
        _cipher?.Dispose();
        _spilledPiece.Dispose();
        _lastPiece.Dispose();
    }

    private bool TrySpill(ReadOnlySpan<byte> piece)
    {
        Span<byte> stored = _spilledPiece.Take(StoredPieceSize).Span;
        piece.CopyTo(stored);
        _cipher?.Seal(_spilledCount, stored);
        try
        {
            _spill.Append(stored);
        }
        catch (LobDriverException noRoom) when (noRoom.Code is LobErrorCode.SpillQuotaExceeded or LobErrorCode.SpillFailed)
        {
            return false;
        }

        _spilledCount++;
        return true;
    }

    private bool HasUnread()
    {
        if (_unread.IsEmpty)
            _unread = _loadedCount < _spilledCount ? LoadPiece() : TakeLast();
        return !_unread.IsEmpty;
    }

    private Memory<byte> LoadPiece()
    {
        Memory<byte> stored = _spilledPiece.Take(StoredPieceSize);
        _spill.Read(checked(_loadedCount * StoredPieceSize), stored.Span);
        _cipher?.Open(_loadedCount, stored.Span);
        _loadedCount++;
        return stored[..PieceSize];
    }

    private Memory<byte> TakeLast()
    {
        // The statement may need the spill's share of the quota.
        _spill.Dispose();
        Memory<byte> last = _last;
        _last = default;
        return last;
    }
}
