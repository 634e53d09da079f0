using System.Text;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Decodes one version of a text block by block, from the nearest place that the index knows, and teaches the index as it goes.</summary>
internal sealed class TextScanner(VersionedReader value, TextCodec codec, TextIndex index, string description)
{
    private const int BlockSize = 64 << 10;
    private const int SmallestBlock = 256;

    private readonly PooledBuffer<byte> _bytes = new();
    private readonly PooledBuffer<char> _chars = new();
    private readonly object _version = value.LayoutVersion;
    private readonly int _edition = index.Edition;
    private RangeReader? _range;
    private long _rangeEnd;
    private long _readsUpTo;
    private int _carried;
    private TextPlace _blockStart;
    private TextPlace _blockEnd;
    private int _blockChars;
    private int _taken;
    private bool _mayStartInPair;

    /// <summary>The decoded units from the current position on.</summary>
    public ReadOnlyMemory<char> Rest => _chars.Memory[_taken.._blockChars];

    public bool IsAtLastBlock => _blockEnd.Bytes == value.Length;

    public void Advance(int count) => _taken += count;

    public ValueTask ReleaseAsync(IoMode io) => value.ReleaseAsync(io);

    /// <summary>Moves to an offset, or to the end if that comes first, and gives the offset reached. Nothing is read past <paramref name="readsUpTo"/>.</summary>
    public async ValueTask<long> SkipToAsync(long offset, long readsUpTo, IoMode io)
    {
        _readsUpTo = readsUpTo;
        TextPlace floor = index.Floor(offset);
        long end = Math.Min(value.Length, floor.Bytes + codec.MaxBytes(readsUpTo - floor.Chars));
        if (!CanGoOn(offset, floor, end))
            Restart(floor, end);
        while (_blockEnd.Chars < offset)
        {
            if (!await NextBlockAsync(io, offset).ConfigureAwait(false))
                break;
        }

        // Places from the index belong to the version that it was built on.
        if (!_version.Equals(value.LayoutVersion) && floor.Chars > 0)
            throw StorageErrors.ValueChanged(description);
        _taken = (int)Math.Clamp(offset - _blockStart.Chars, 0, _blockChars);
        return Math.Min(offset, _blockEnd.Chars);
    }

    /// <summary>Moves as <see cref="SkipToAsync"/> does, and says where that is in the bytes.</summary>
    public async ValueTask<TextSeek> SeekAsync(long offset, IoMode io)
    {
        await SkipToAsync(offset, readsUpTo: offset, io).ConfigureAwait(false);
        if (_taken == _blockChars)
            return new TextSeek(_blockEnd);
        bool inPair = char.IsLowSurrogate(_chars.Span[_taken]);
        int whole = inPair ? _taken - 1 : _taken;
        var place = new TextPlace(_blockStart.Chars + whole, _blockStart.Bytes + codec.Strict.GetByteCount(_chars.Span[..whole]));
        string? pair = inPair ? new string(_chars.Span.Slice(whole, Surrogates.PairLength)) : null;
        return new TextSeek(place, pair, codec.Strict.GetByteCount(pair ?? ""));
    }

    /// <summary>Decodes the next block, or only counts it if it must end before <paramref name="skipTo"/>. Gives false at the end.</summary>
    public async ValueTask<bool> NextBlockAsync(IoMode io, long skipTo = 0)
    {
        // A unit takes at least a byte, so blocks shrink towards the end of a read and the next read finds a place right there.
        long units = Math.Min(_readsUpTo - _blockEnd.Chars, BlockSize);
        int leastBytesPerUnit = codec.IsUtf16 ? sizeof(char) : 1;
        long wanted = Math.Max(units * leastBytesPerUnit, SmallestBlock);
        long available = Math.Min(_rangeEnd - _blockEnd.Bytes, wanted);
        Memory<byte> buffer = _bytes.Take((int)Math.Clamp(available, _carried, BlockSize), keep: _carried);
        int filled = _carried + await _range!.FillAsync(buffer[_carried..], io).ConfigureAwait(false);
        return Decode(buffer.Span[..filled], skipTo);
    }

    public async ValueTask CloseAsync(IoMode io)
    {
        _blockChars = 0;
        _taken = 0;
        _bytes.Dispose();
        _chars.Dispose();
        _range?.FreeBuffer();
        await value.CloseAsync(io).ConfigureAwait(false);
    }

    /// <summary>Whether decoding on from the current block reaches the offset, and no later than starting again from the index would.</summary>
    private bool CanGoOn(long offset, TextPlace floor, long endByte)
    {
        if (_range is null || endByte > _rangeEnd)
            return false;
        return offset >= _blockStart.Chars && floor.Chars <= _blockEnd.Chars;
    }

    private void SetBlock(TextPlace start, TextPlace end, int decodedChars)
    {
        _blockStart = start;
        _blockEnd = end;
        _blockChars = decodedChars;
        _taken = 0;
    }

    private bool StartsInPair(ReadOnlySpan<byte> bytes) => _mayStartInPair && bytes.Length >= sizeof(char) && char.IsLowSurrogate(codec.UnitAt(bytes, 0));

    private void Restart(TextPlace place, long end)
    {
        _range?.FreeBuffer();
        _range = new RangeReader(value, place.Bytes, Math.Max(0, end - place.Bytes));
        _rangeEnd = end;
        _carried = 0;
        SetBlock(place, place, decodedChars: 0);
        _mayStartInPair = codec.IsUtf16 && place.Chars > 0;
    }

    private bool Decode(Span<byte> bytes, long skipTo)
    {
        int skipped = StartsInPair(bytes) ? sizeof(char) : 0;
        bool isLast = _blockEnd.Bytes + bytes.Length == value.Length;
        int whole = isLast ? bytes.Length : codec.WholeLength(bytes);
        if (whole == 0)
            return false;
        var start = new TextPlace(_blockEnd.Chars + (skipped / sizeof(char)), _blockEnd.Bytes + skipped);
        ReadOnlySpan<byte> block = bytes[skipped..whole];
        bool countsOnly = start.Chars + block.Length < skipTo;
        int count;
        try
        {
            count = countsOnly ? codec.Strict.GetCharCount(block) : codec.Strict.GetChars(block, _chars.Take(block.Length + 1).Span);
        }
        catch (DecoderFallbackException invalid)
        {
            _carried = bytes.Length;
            throw TextErrors.InvalidStored(description, codec.Strict, start.Bytes + codec.IndexOf(invalid, block));
        }

        var end = new TextPlace(start.Chars + count, start.Bytes + block.Length);
        if (countsOnly)
            SetBlock(end, end, decodedChars: 0);
        else
            SetBlock(start, end, count);
        _mayStartInPair = false;
        _carried = bytes.Length - whole;
        bytes[whole..].CopyTo(bytes);
        if (index.Edition == _edition && _version.Equals(value.LayoutVersion))
            index.Learn(_blockEnd);
        return true;
    }
}
