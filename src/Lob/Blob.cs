using System.Runtime.CompilerServices;
using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver;

/// <summary>A locator of a large binary value. Writes go through to its row, and each call is all or nothing.</summary>
/// <inheritdoc cref="Lob" path="/remarks"/>
public sealed class Blob : Lob
{
    private Blob(Locator<byte>? locator)
        : base(locator)
    {
    }

    /// <summary>A value of length 0 to bind as a parameter. It cannot be read or written.</summary>
    public static Blob Empty { get; } = new(null);

    internal Locator<byte> Locator => (Locator<byte>)Core;

    /// <summary>Reads as much of a range as there is, possibly nothing.</summary>
    public byte[] GetBytes(long position, int length) => IoMode.Result(Locator.GetAsync(position, length, IoMode.Sync));

    /// <inheritdoc cref="GetBytes(long, int)"/>
    public Task<byte[]> GetBytesAsync(long position, int length, CancellationToken cancellationToken = default) =>
        Locator.GetAsync(position, length, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Fills the buffer, or as much of it as the value allows.</summary>
    /// <returns>The count read.</returns>
    public int Read(long position, Span<byte> buffer) => Locator.TryReadAtOnce(Positions.Offset(position), buffer, out int count) ? count : ReadInFull(position, buffer);

    /// <inheritdoc cref="Read(long, Span{byte})"/>
    public Task<int> ReadAsync(long position, Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        !cancellationToken.IsCancellationRequested && Locator.TryReadAtOnce(Positions.Offset(position), buffer.Span, out int count)
            ? Task.FromResult(count)
            : Locator.ReadAsync(position, buffer, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Overwrites or extends the value. A gap before the position fills with zeros.</summary>
    /// <returns>The count written.</returns>
    public int SetBytes(long position, ReadOnlySpan<byte> bytes) => PinnedSpan<byte>.Use(bytes, memory => Locator.SetAsync(position, memory, IoMode.Sync));

    /// <inheritdoc cref="SetBytes(long, ReadOnlySpan{byte})"/>
    public Task<int> SetBytesAsync(long position, ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken = default) =>
        Locator.SetAsync(position, bytes, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Adds bytes at the end.</summary>
    public void Append(ReadOnlySpan<byte> bytes) => PinnedSpan<byte>.Use(bytes, memory => Locator.AppendAsync(memory, IoMode.Sync));

    /// <inheritdoc cref="Append(ReadOnlySpan{byte})"/>
    public Task AppendAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken = default) =>
        Locator.AppendAsync(bytes, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Adds another value at the end. It may be on another connection, or be this one.</summary>
    public void Append(Blob source, IProgress<long>? progress = null) => IoMode.Result(Locator.CopyAsync(Of(source), null, null, 1, progress, IoMode.Sync));

    /// <inheritdoc cref="Append(Blob, IProgress{long}?)"/>
    public Task AppendAsync(Blob source, IProgress<long>? progress = null, CancellationToken cancellationToken = default) =>
        Locator.CopyAsync(Of(source), null, null, 1, progress, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Puts bytes before the position, and moves what follows along. A gap before the position fills with zeros.</summary>
    public void Insert(long position, ReadOnlySpan<byte> bytes) => PinnedSpan<byte>.Use(bytes, memory => Locator.InsertAsync(position, memory, IoMode.Sync));

    /// <inheritdoc cref="Insert(long, ReadOnlySpan{byte})"/>
    public Task InsertAsync(long position, ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken = default) =>
        Locator.InsertAsync(position, bytes, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Copies a range of another value over this one. The source may be on another connection, or overlap the target.</summary>
    /// <returns>The count copied, which stops at the source's end.</returns>
    public long CopyFrom(Blob source, long? length = null, long position = 1, long sourcePosition = 1, IProgress<long>? progress = null) =>
        IoMode.Result(Locator.CopyAsync(Of(source), length, position, sourcePosition, progress, IoMode.Sync));

    /// <inheritdoc cref="CopyFrom(Blob, long?, long, long, IProgress{long}?)"/>
    public Task<long> CopyFromAsync(Blob source, long? length = null, long position = 1, long sourcePosition = 1, IProgress<long>? progress = null, CancellationToken cancellationToken = default) =>
        Locator.CopyAsync(Of(source), length, position, sourcePosition, progress, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Copies all or part of a file over this value, as far as the file goes.</summary>
    public LobTransfer LoadFromFile(Bfile source, long? length = null, long position = 1, long sourcePosition = 1, IProgress<long>? progress = null) =>
        IoMode.Result(Locator.LoadAsync(Bfile.Of(source), length, position, sourcePosition, progress, IoMode.Sync));

    /// <inheritdoc cref="LoadFromFile(Bfile, long?, long, long, IProgress{long}?)"/>
    public Task<LobTransfer> LoadFromFileAsync(Bfile source, long? length = null, long position = 1, long sourcePosition = 1, IProgress<long>? progress = null, CancellationToken cancellationToken = default) =>
        Locator.LoadAsync(Bfile.Of(source), length, position, sourcePosition, progress, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Encodes all or part of a text over this value, without a byte-order mark.</summary>
    /// <param name="source">The text.</param>
    /// <param name="encoding">The encoding; null for UTF-8.</param>
    /// <param name="length">How many UTF-16 units to take, or null for all. A pair that this cuts is left for the next call.</param>
    /// <param name="position">Where to write.</param>
    /// <param name="sourcePosition">Where to read.</param>
    /// <param name="replaceInvalid">Whether characters that the encoding lacks become question marks and are counted, rather than being an error.</param>
    /// <param name="progress">Told how many units have been read.</param>
    public LobTransfer ConvertFrom(Clob source, Encoding? encoding = null, long? length = null, long position = 1, long sourcePosition = 1, bool replaceInvalid = false, IProgress<long>? progress = null) =>
        IoMode.Result(Locator.EncodeAsync(Clob.Of(source), new TransferRange(length, position, sourcePosition), encoding, replaceInvalid, progress, IoMode.Sync));

    /// <inheritdoc cref="ConvertFrom(Clob, Encoding?, long?, long, long, bool, IProgress{long}?)"/>
    public Task<LobTransfer> ConvertFromAsync(Clob source, Encoding? encoding = null, long? length = null, long position = 1, long sourcePosition = 1, bool replaceInvalid = false, IProgress<long>? progress = null, CancellationToken cancellationToken = default) =>
        Locator.EncodeAsync(Clob.Of(source), new TransferRange(length, position, sourcePosition), encoding, replaceInvalid, progress, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Compares two ranges byte by byte. A prefix is less.</summary>
    /// <returns>-1, 0 or 1.</returns>
    public int Compare(Blob other, long? length = null, long position = 1, long otherPosition = 1) =>
        IoMode.Result(Locator.CompareAsync(Of(other), length, position, otherPosition, IoMode.Sync));

    /// <inheritdoc cref="Compare(Blob, long?, long, long)"/>
    public Task<int> CompareAsync(Blob other, long? length = null, long position = 1, long otherPosition = 1, CancellationToken cancellationToken = default) =>
        Locator.CompareAsync(Of(other), length, position, otherPosition, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Finds the nth match at or after <paramref name="start"/>. Overlapping matches count.</summary>
    /// <returns>The position of the match, or -1.</returns>
    public long Position(ReadOnlySpan<byte> pattern, long start = 1, int occurrence = 1) =>
        PinnedSpan<byte>.Use(pattern, memory => Locator.FindAsync(memory, start, occurrence, IoMode.Sync));

    /// <inheritdoc cref="Position(ReadOnlySpan{byte}, long, int)"/>
    public Task<long> PositionAsync(ReadOnlyMemory<byte> pattern, long start = 1, int occurrence = 1, CancellationToken cancellationToken = default) =>
        Locator.FindAsync(pattern, start, occurrence, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Finds the nth match at or after <paramref name="start"/>. Overlapping matches count.</summary>
    /// <returns>The position of the match, or -1.</returns>
    public long Position(Blob pattern, long start = 1, int occurrence = 1) => IoMode.Result(Locator.FindAsync(Of(pattern), start, occurrence, IoMode.Sync));

    /// <inheritdoc cref="Position(Blob, long, int)"/>
    public Task<long> PositionAsync(Blob pattern, long start = 1, int occurrence = 1, CancellationToken cancellationToken = default) =>
        Locator.FindAsync(Of(pattern), start, occurrence, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Opens a seekable stream over one version of the value, or of a range of it. The stream's own position starts at 0.</summary>
    /// <exception cref="ArgumentOutOfRangeException">An explicit length runs past the end.</exception>
    public Stream GetBinaryStream(long position = 1, long? length = null) => IoMode.Result(OpenStreamAsync(position, length, IoMode.Sync));

    /// <inheritdoc cref="GetBinaryStream(long, long?)"/>
    public Task<Stream> GetBinaryStreamAsync(long position = 1, long? length = null, CancellationToken cancellationToken = default) =>
        OpenStreamAsync(position, length, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>
    /// Opens a buffered stream that overwrites or extends the value from the position. It never shortens the value.
    /// In auto-commit, what is written commits when the stream is flushed or disposed.
    /// </summary>
    public Stream SetBinaryStream(long position = 1) => new BlobWriteStream(Locator.OpenWriter(position));

    /// <inheritdoc cref="SetBinaryStream"/>
    public Task<Stream> SetBinaryStreamAsync(long position = 1, CancellationToken cancellationToken = default) =>
        cancellationToken.IsCancellationRequested ? Task.FromCanceled<Stream>(cancellationToken) : Task.FromResult(SetBinaryStream(position));

    /// <summary>Gives a second locator of the same value, with a lifetime of its own.</summary>
    public Blob Clone() => IsEmptyMarker ? this : new(Locator.Clone());

    internal static Blob Over(LobHost host, LobStorage storage, Prefetch prefetch = default) =>
        new(new Locator<byte>(host, storage, prefetch, static (bytes, spills) => new ByteContent(bytes, spills)));

    internal async ValueTask<Stream> OpenStreamAsync(long position, long? length, IoMode io, bool ownsLocator = false) =>
        new BlobReadStream(await Locator.OpenStreamAsync(position, length, io, ownsLocator).ConfigureAwait(false));

    internal static Locator<byte> Of(Blob value, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        (value ?? throw new ArgumentNullException(name)).Locator;

    private int ReadInFull(long position, Span<byte> buffer) => PinnedSpan<byte>.Use(buffer, memory => Locator.ReadAsync(position, memory, IoMode.Sync));
}
