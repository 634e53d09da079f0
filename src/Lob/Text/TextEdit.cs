using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>
/// Turns a change in characters into the bytes that replace a range of whole characters. Where the change starts or ends
/// inside a surrogate pair, the half that stays joins the new text, which must then be well formed.
/// </summary>
/// <param name="edit">The change.</param>
/// <param name="scanner">The locked text; null only for an append.</param>
/// <param name="byteLength">Its length in bytes.</param>
/// <param name="charLength">Its length in units, if known.</param>
internal sealed class TextEdit(Edit<char> edit, TextScanner? scanner, long byteLength, long? charLength)
{
    private const long Unscanned = -1;

    private long _removed;
    private long _inserted;

    public TextPlace Start { get; private set; }

    public TextPlace End { get; private set; }

    /// <summary>How many units replace those between <see cref="Start"/> and <see cref="End"/>.</summary>
    public long NewChars { get; private set; }

    /// <summary>How many bytes of spaces the storage is to put before the new ones.</summary>
    public long GapBytes { get; private set; }

    public EditResult Result => new(_removed, _inserted);

    private TextSeek EndOfText => new(new TextPlace(charLength ?? Unscanned, byteLength));

    /// <summary>Gives the new bytes, or null if nothing changes.</summary>
    public async ValueTask<SpillSource<byte>?> EncodeAsync(LobStorage storage, SpillPool spills, IoMode io)
    {
        TextSeek start = edit.Offset is { } offset ? await scanner!.SeekAsync(offset, io).ConfigureAwait(false) : EndOfText;
        long gap = (edit.Offset - start.Offset) ?? 0;
        if (gap > 0 && !edit.FillsGap(start.Offset, hasData: edit.Data.Length != 0))
            return null;
        long knownUnits = edit.Data.Length ?? 0;
        if (start.Place.Bytes + gap + knownUnits > storage.MaxLength)
            throw StorageErrors.TooLarge(storage.Description, storage.MaxLength);
        long leftToStorage = storage is WriteWindow { Target: IChunkedStorage } ? gap : 0;
        long spaces = gap - leftToStorage;
        GapBytes = leftToStorage * sizeof(char);
        spills.ThrowUnlessRoomFor(spaces + knownUnits);

        Start = start.Place;
        TextSeek? end = edit.Remove is { } count ? await FindEndAsync(start, count, io).ConfigureAwait(false) : null;
        var data = new CountingSource<char>(edit.Removal == Removal.Erase ? new FillSource<char>(_removed, ' ') : edit.Data);
        LobSource<char> before = start.Pair is { } pair ? new MemorySource<char>(pair.AsMemory(0, 1)) : new FillSource<char>(spaces, ' ');
        var text = new CountingSource<char>(new ConcatSource<char>(before, data, new DeferredSource<char>(OpenAfterAsync)));
        using var encoder = new EncodingSource(text, storage.TextEncoding, storage.AllowsNul)
        {
            FirstOffset = Math.Max(0, Start.Chars) + leftToStorage,
            Where = Start.Chars == Unscanned ? " of the appended text" : "",
        };
        SpillSource<byte> encoded = await SpillSource<byte>.StageAsync(encoder, spills, storage.MaxLength, io).ConfigureAwait(false);
        End = end!.Value.After;
        NewChars = text.Count + leftToStorage;
        _inserted = data.Count;
        if (ChangesText(start, end.Value, gap))
            return encoded;
        encoded.Dispose();
        return null;

        // How much an overwrite replaces is known only once its data has been read.
        async ValueTask<LobSource<char>> OpenAfterAsync()
        {
            end ??= await FindEndAsync(start, data.Count, io).ConfigureAwait(false);
            return new MemorySource<char>(HalfAfter(end.Value));
        }
    }

    private bool ChangesText(TextSeek start, TextSeek end, long gap)
    {
        if (_inserted > 0)
            return true;
        if (gap > 0)
            return edit.Removal == Removal.Resize;
        return End.Bytes > Start.Bytes && end != start;
    }

    private ReadOnlyMemory<char> HalfAfter(TextSeek end)
    {
        if (end.Pair is null)
            return default;
        return edit.IsContinued ? " ".AsMemory() : end.Pair.AsMemory(1);
    }

    private async ValueTask<TextSeek> FindEndAsync(TextSeek start, long count, IoMode io)
    {
        if (count == 0 || start.Place.Bytes == byteLength)
            return start;
        if (edit.Removal is Removal.Truncate or Removal.Resize)
            return EndOfText;
        TextSeek end = await scanner!.SeekAsync(start.Offset + count, io).ConfigureAwait(false);
        _removed = end.Offset - start.Offset;
        return end;
    }
}
