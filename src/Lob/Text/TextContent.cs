using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Encoded bytes as UTF-16 units. An index from characters to bytes grows as the text is read, and follows this locator's writes.</summary>
internal sealed class TextContent : LobContent<char>
{
    private readonly LobStorage _storage;
    private readonly SpillPool _spills;
    private readonly TextCodec _codec;
    private readonly TextIndex _index;
    private readonly int _preamble;

    /// <param name="storage">The bytes.</param>
    /// <param name="spills">Where encoded text waits to be written.</param>
    /// <param name="preamble">The length of a byte-order mark, which is not part of the text.</param>
    public TextContent(LobStorage storage, SpillPool spills, int preamble = 0)
    {
        _storage = storage;
        _spills = spills;
        _preamble = preamble;
        _codec = TextCodec.For(storage.TextEncoding);
        _index = new TextIndex(preamble, _codec.IsUtf16);
        if (storage is WriteWindow window)
            window.Landed = (version, io) => _index.IsFor(version) ? AdoptVersionAsync(io) : default;
    }

    public override async ValueTask<long> GetLengthAsync(IoMode io)
    {
        TextScanner scanner = await ScanAsync(io).ConfigureAwait(false);
        try
        {
            if (_index.Length is { } known)
                return known;
            TextSeek end = await scanner.SeekAsync(Positions.ToEnd, io).ConfigureAwait(false);
            return end.Place.Chars;
        }
        finally
        {
            await scanner.CloseAsync(io).ConfigureAwait(false);
        }
    }

    public override async ValueTask<int> ReadAsync(long offset, Memory<char> buffer, IoMode io)
    {
        UnitReader<char> reader = await OpenAsync(offset, buffer.Length, measure: false, io).ConfigureAwait(false);
        try
        {
            return await reader.FillAsync(buffer, io).ConfigureAwait(false);
        }
        finally
        {
            await reader.CloseAsync(io).ConfigureAwait(false);
        }
    }

    public override async ValueTask<UnitReader<char>> OpenAsync(long offset, long count, bool measure, IoMode io)
    {
        TextScanner scanner = await ScanAsync(io).ConfigureAwait(false);
        try
        {
            long end = offset + count;
            long? length = null;
            if (measure)
            {
                long available = _index.Length ?? (await scanner.SeekAsync(end, io).ConfigureAwait(false)).Offset;
                length = Positions.Overlap(offset, count, available);
            }

            long reached = await scanner.SkipToAsync(offset, readsUpTo: end, io).ConfigureAwait(false);
            return new TextRangeReader(scanner, count, length, startsPastEnd: reached < offset);
        }
        catch
        {
            await scanner.CloseAsync(io).ConfigureAwait(false);
            throw;
        }
    }

    public override async ValueTask<EditResult> ApplyAsync(Edit<char> edit, IoMode io)
    {
        long byteLength = await _storage.LockAsync(io).ConfigureAwait(false);

        // Appending needs no character positions, so it scans nothing.
        bool needsScan = edit.Offset is not null || _index.IsWorthKeeping;
        TextScanner? scanner = needsScan ? await ScanAsync(io).ConfigureAwait(false) : null;
        if (scanner is null)
            _index.Validate(new object(), byteLength);
        var change = new TextEdit(edit, scanner, byteLength, _index.Length);
        SpillSource<byte>? encoded;
        try
        {
            encoded = await change.EncodeAsync(_storage, _spills, io).ConfigureAwait(false);
        }
        finally
        {
            if (scanner is not null)
                await scanner.CloseAsync(io).ConfigureAwait(false);
        }

        if (encoded is null)
            return default;
        using (encoded)
        {
            var splice = new LobSplice(byteLength, change.Start.Bytes + change.GapBytes, change.End.Bytes - change.Start.Bytes, encoded.Length!.Value);
            await _storage.SpliceAsync(splice, encoded, io).ConfigureAwait(false);
            _index.Replace(change.Start, change.End, change.NewChars, splice);
        }

        if (_index.IsWorthKeeping)
            await AdoptVersionAsync(io).ConfigureAwait(false);
        return change.Result;
    }

    public override (long Offset, long Count) BytesNeeded(long offset, long count, bool overwrites) => (0, _preamble + _codec.MaxBytes(offset + count));

    public override LobContent<char> Over(LobStorage bytes) => new TextContent(bytes, _spills, _preamble);

    private async ValueTask<TextScanner> ScanAsync(IoMode io)
    {
        VersionedReader value = await VersionedReader.OpenAsync(_storage, _spills, io).ConfigureAwait(false);
        _index.Validate(value.LayoutVersion, value.Length);
        return new TextScanner(value, _codec, _index, _storage.Description);
    }

    // The row is still locked, so the version seen now is the one just written.
    private async ValueTask AdoptVersionAsync(IoMode io)
    {
        if (_storage.MayAlterWrites)
            return;
        LobView view = await _storage.OpenViewAsync(io.Uncancellable).ConfigureAwait(false);
        _index.Adopt(view.LayoutVersion);
        await view.CloseAsync(io.Uncancellable).ConfigureAwait(false);
    }
}
