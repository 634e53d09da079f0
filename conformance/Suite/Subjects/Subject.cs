namespace LobDriver.Conformance;

/// <summary>
/// A Blob or a Clob under test, so that a behaviour of both is written once. Values are strings: a Blob's has one
/// character for each byte. Calls use the scenario's I/O mode.
/// </summary>
internal abstract class Subject(Scenario s, Lob lob)
{
    public Lob Lob => lob;

    public Blob Blob => (Blob)lob;

    public Clob Clob => (Clob)lob;

    /// <summary>What fills a gap.</summary>
    public char Filler => lob is Clob ? ' ' : '\0';

    protected Scenario S => s;

    public static Subject Of(Scenario s, Lob? lob) => lob is Clob clob ? new ClobSubject(s, clob) : new BlobSubject(s, Assert.IsType<Blob>(lob));

    public Task<long> GetLength() => lob.GetLength(s);

    public Task Truncate(long length) => lob.Truncate(s, length);

    public Task Resize(long length) => lob.Resize(s, length);

    public Task<long> Erase(long position, long length) => lob.Erase(s, position, length);

    public Task<long> Cut(long position, long length) => lob.Cut(s, position, length);

    public Task Open(LobMode mode = LobMode.ReadWrite) => lob.Open(s, mode);

    public Task Close() => lob.Close(s);

    public Task Free() => lob.Dispose(s);

    public abstract Subject Clone();

    public abstract Task<string> Fetch(long position, int length);

    /// <summary>Reads into a buffer of this length.</summary>
    public abstract Task<string> Read(long position, int length);

    public abstract Task<int> Write(long position, string value);

    public abstract Task Append(string value);

    public abstract Task Append(Subject source, IProgress<long>? progress = null);

    public abstract Task Insert(long position, string value);

    public abstract Task<long> CopyFrom(Subject source, long? length = null, long position = 1, long from = 1, IProgress<long>? progress = null);

    public abstract Task<int> Compare(Subject other, long? length = null, long position = 1, long otherPosition = 1);

    public abstract Task<long> Position(string pattern, long start = 1, int occurrence = 1);

    public abstract Task<long> Position(Subject pattern, long start = 1, int occurrence = 1);

    public abstract Task<string> ReadByStream(long position = 1, long? length = null);

    public abstract Task WriteByStream(long position, string value, int pieceSize = 70_001);

    public async Task AssertReads(string expected)
    {
        Assert.Equal(expected.Length, await GetLength());
        Expect.Text(expected, await Fetch(1, expected.Length + 1));
    }

    /// <summary>One valid call of each kind that reads.</summary>
    public Func<Task>[] Reads(Subject other) =>
    [
        GetLength,
        () => Fetch(1, 1),
        () => Read(1, 1),
        () => ReadByStream(),
        () => Position("a"),
        () => Position(other),
        () => Compare(other),
        () => other.Compare(this),
        () => other.Position(this),
        () => other.CopyFrom(this),
        () => s.ReadArray((this, 1, 1)),
    ];

    /// <summary>One valid call of each kind that writes.</summary>
    public Func<Task>[] Writes(Subject other) =>
    [
        () => Write(1, "a"),
        () => WriteByStream(1, "a"),
        () => Append("a"),
        () => Append(other),
        () => Insert(1, "a"),
        () => CopyFrom(other),
        () => Erase(1, 1),
        () => Cut(1, 1),
        () => Resize(1),
        () => Truncate(0),
        () => s.WriteArray((this, 1, "a")),
    ];
}
