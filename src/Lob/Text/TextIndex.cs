using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Known places in one version of a text, some tens of kibibytes apart.</summary>
internal sealed class TextIndex(int preamble, bool isUtf16)
{
    private const int Spacing = 32 << 10;

    // Up to this size, scanning again is cheap and relies on nothing.
    private const int SmallText = 128 << 10;

    private static readonly Comparer<TextPlace> ByChars = Comparer<TextPlace>.Create((left, right) => left.Chars.CompareTo(right.Chars));

    private readonly List<TextPlace> _places = [new(0, preamble)];

    // The ends of the last block decoded, where the next call is likely to go on.
    private (TextPlace Start, TextPlace End) _latest;
    private object? _version;
    private long _byteLength;
    private long? _length;

    /// <summary>Changes whenever places learned earlier stop being true.</summary>
    public int Edition { get; private set; }

    /// <summary>The length in units, if known.</summary>
    public long? Length => isUtf16 ? Utf16Length : _length;

    public bool IsWorthKeeping => !isUtf16 && _byteLength > SmallText && _places.Count > 1;

    private long TextBytes => _byteLength - preamble;

    // An odd count of bytes is invalid, which is left for a scan to report.
    private long? Utf16Length => TextBytes % sizeof(char) == 0 ? TextBytes / sizeof(char) : null;

    public bool IsFor(object version) => IsWorthKeeping && version.Equals(_version);

    /// <summary>Forgets everything unless it was learned from this version.</summary>
    public void Validate(object version, long byteLength)
    {
        if (!IsFor(version) || byteLength != _byteLength)
            Reset();
        _version = version;
        _byteLength = byteLength;
    }

    public void Adopt(object version) => _version = version;

    /// <summary>The last known place at or before an offset. In UTF-16 it is one unit early, and may be inside a pair.</summary>
    public TextPlace Floor(long offset)
    {
        if (isUtf16)
        {
            long chars = Math.Max(0, Math.Min(offset, TextBytes / sizeof(char)) - 1);
            return new TextPlace(chars, preamble + (sizeof(char) * chars));
        }

        TextPlace place = _places[FloorIndex(offset)];
        TextPlace recent = _latest.End.Chars <= offset ? _latest.End : _latest.Start;
        return recent.Chars <= offset && recent.Chars > place.Chars ? recent : place;
    }

    public void Learn(TextPlace place)
    {
        if (isUtf16)
            return;
        _latest = (_latest.End, place);
        if (place.Bytes == _byteLength)
            _length = place.Chars;
        int before = FloorIndex(place.Chars);
        int after = before + 1;
        bool isFarFromPrevious = place.Bytes - _places[before].Bytes >= Spacing;
        bool isFarFromNext = after == _places.Count || _places[after].Bytes - place.Bytes >= Spacing;
        if (isFarFromPrevious && isFarFromNext)
            _places.Insert(after, place);
    }

    /// <summary>Follows a change. A place whose count of characters is negative is one that was not scanned to.</summary>
    public void Replace(TextPlace start, TextPlace end, long newChars, LobSplice splice)
    {
        bool wasValid = _version is not null && splice.OldLength == _byteLength;
        _version = null;
        _byteLength = splice.NewLength;
        _latest = default;
        Edition++;
        if (!wasValid)
            Reset();
        if (!wasValid || start.Chars < 0)
            return;

        _places.RemoveAll(place => place.Bytes > start.Bytes && place.Bytes <= end.Bytes);
        long moved = newChars - (end.Chars - start.Chars);
        for (int i = _places.Count - 1; _places[i].Bytes > end.Bytes; i--)
            _places[i] = new TextPlace(_places[i].Chars + moved, _places[i].Bytes + splice.Inserted - splice.Removed);
        _length += moved;
        Learn(new TextPlace(start.Chars + newChars, start.Bytes + splice.Inserted));
    }

    private void Reset()
    {
        _places.RemoveRange(1, _places.Count - 1);
        _latest = default;
        _length = null;
        Edition++;
    }

    private int FloorIndex(long offset)
    {
        int found = _places.BinarySearch(new TextPlace(offset, 0), ByChars);
        return found >= 0 ? found : ~found - 1;
    }
}
