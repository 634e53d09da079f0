using System.Buffers;
using System.Runtime.InteropServices;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Rows;

/// <summary>Rows by number, in pages in a spill. Memory holds the page being filled, the page last read, and a page directory.</summary>
internal sealed class RowStore(SpillPool spills) : IDisposable
{
    private const int PageSize = 64 << 10;

    private readonly Spill _spill = spills.Create();
    private readonly RowCodec _codec = new();
    private readonly List<long> _firstRows = [0];
    private readonly List<long> _pageOffsets = [0];
    private readonly ArrayBufferWriter<byte> _open = new();
    private readonly List<int> _openStarts = [];
    private readonly PooledBuffer<byte> _loaded = new();
    private int _loadedPage = -1;
    private int _loadedLength;

    public long Count { get; private set; }

    public void Add(ReadOnlySpan<SqlValue> row)
    {
        if (_open.WrittenCount >= PageSize)
            ClosePage();
        int start = _open.WrittenCount;
        _codec.Write(row, _open);
        _openStarts.Add(start);
        Count++;
    }

    /// <summary>Reads the row with a 0-based number.</summary>
    public void Read(long number, Span<SqlValue> row)
    {
        if (number >= _firstRows[^1])
        {
            _codec.Read(_open.WrittenSpan[_openStarts[(int)(number - _firstRows[^1])]..], row);
            return;
        }

        if (_loadedPage < 0 || number < _firstRows[_loadedPage] || number >= _firstRows[_loadedPage + 1])
            Load(_firstRows.BinarySearch(number) is var found && found >= 0 ? found : ~found - 1);
        ReadOnlySpan<byte> page = _loaded.Span[.._loadedLength];
        int fromEnd = (int)(_firstRows[_loadedPage + 1] - number);
        _codec.Read(page[MemoryMarshal.Read<int>(page[^(fromEnd * sizeof(int))..])..], row);
    }

    public void Dispose()
    {
        _spill.Dispose();
        _loaded.Dispose();
    }

    // A page is its rows, then the offset of each.
    private void ClosePage()
    {
        _open.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_openStarts)));
        _spill.Append(_open.WrittenSpan);
        _firstRows.Add(Count);
        _pageOffsets.Add(_spill.Length);
        _open.ResetWrittenCount();
        _openStarts.Clear();
    }

    private void Load(int page)
    {
        _loadedPage = -1;
        _loadedLength = (int)(_pageOffsets[page + 1] - _pageOffsets[page]);
        _spill.Read(_pageOffsets[page], _loaded.Take(_loadedLength).Span);
        _loadedPage = page;
    }
}
