using System.Runtime.CompilerServices;
using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver;

/// <summary>
/// A locator of a large text. Positions count UTF-16 units, as in a <see cref="string"/>. Writes go through to its row,
/// each call is all or nothing, and one that would leave half of a surrogate pair is refused.
/// </summary>
/// <inheritdoc cref="Lob" path="/remarks"/>
public sealed class Clob : Lob
{
    private Clob(Locator<char>? locator)
        : base(locator)
    {
    }

    /// <summary>A text of length 0 to bind as a parameter. It cannot be read or written.</summary>
    public static Clob Empty { get; } = new(null);

    /// <summary>The encoding in which the text is stored.</summary>
    public Encoding Encoding => Core.Identity.TextEncoding;

    internal Locator<char> Locator => (Locator<char>)Core;

    /// <summary>Reads as much of a range as there is, possibly nothing.</summary>
    public string GetSubString(long position, int length) => IoMode.Result(GetTextAsync(position, length, IoMode.Sync));

    /// <inheritdoc cref="GetSubString(long, int)"/>
    public Task<string> GetSubStringAsync(long position, int length, CancellationToken cancellationToken = default) =>
        GetTextAsync(position, length, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Fills the buffer, or as much of it as the value allows.</summary>
    /// <returns>The count read.</returns>
    public int Read(long position, Span<char> buffer) => PinnedSpan<char>.Use(buffer, memory => Locator.ReadAsync(position, memory, IoMode.Sync));

    /// <inheritdoc cref="Read(long, Span{char})"/>
    public Task<int> ReadAsync(long position, Memory<char> buffer, CancellationToken cancellationToken = default) =>
        Locator.ReadAsync(position, buffer, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Overwrites or extends the value. A gap before the position fills with spaces.</summary>
    /// <returns>The count written.</returns>
    public int SetString(long position, string text) => IoMode.Result(Locator.SetAsync(position, Of(text), IoMode.Sync));

    /// <inheritdoc cref="SetString(long, string)"/>
    public Task<int> SetStringAsync(long position, string text, CancellationToken cancellationToken = default) =>
        Locator.SetAsync(position, Of(text), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Overwrites or extends the value. A gap before the position fills with spaces.</summary>
    /// <returns>The count written.</returns>
    public int SetString(long position, ReadOnlySpan<char> text) => PinnedSpan<char>.Use(text, memory => Locator.SetAsync(position, memory, IoMode.Sync));

    /// <inheritdoc cref="SetString(long, ReadOnlySpan{char})"/>
    public Task<int> SetStringAsync(long position, ReadOnlyMemory<char> text, CancellationToken cancellationToken = default) =>
        Locator.SetAsync(position, text, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Adds text at the end.</summary>
    public void Append(string text) => IoMode.Result(Locator.AppendAsync(Of(text), IoMode.Sync));

    /// <inheritdoc cref="Append(string)"/>
    public Task AppendAsync(string text, CancellationToken cancellationToken = default) =>
        Locator.AppendAsync(Of(text), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Adds text at the end.</summary>
    public void Append(ReadOnlySpan<char> text) => PinnedSpan<char>.Use(text, memory => Locator.AppendAsync(memory, IoMode.Sync));

    /// <inheritdoc cref="Append(ReadOnlySpan{char})"/>
    public Task AppendAsync(ReadOnlyMemory<char> text, CancellationToken cancellationToken = default) =>
        Locator.AppendAsync(text, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Adds another value at the end. It may be on another connection, or be this one.</summary>
    public void Append(Clob source, IProgress<long>? progress = null) => IoMode.Result(Locator.CopyAsync(Of(source), null, null, 1, progress, IoMode.Sync));

    /// <inheritdoc cref="Append(Clob, IProgress{long}?)"/>
    public Task AppendAsync(Clob source, IProgress<long>? progress = null, CancellationToken cancellationToken = default) =>
        Locator.CopyAsync(Of(source), null, null, 1, progress, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Puts text before the position, and moves what follows along. A gap before the position fills with spaces.</summary>
    public void Insert(long position, string text) => IoMode.Result(Locator.InsertAsync(position, Of(text), IoMode.Sync));

    /// <inheritdoc cref="Insert(long, string)"/>
    public Task InsertAsync(long position, string text, CancellationToken cancellationToken = default) =>
        Locator.InsertAsync(position, Of(text), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Puts text before the position, and moves what follows along. A gap before the position fills with spaces.</summary>
    public void Insert(long position, ReadOnlySpan<char> text) => PinnedSpan<char>.Use(text, memory => Locator.InsertAsync(position, memory, IoMode.Sync));

    /// <inheritdoc cref="Insert(long, ReadOnlySpan{char})"/>
    public Task InsertAsync(long position, ReadOnlyMemory<char> text, CancellationToken cancellationToken = default) =>
        Locator.InsertAsync(position, text, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Copies a range of another value over this one. The source may be on another connection, or overlap the target.</summary>
    /// <returns>The count copied, which stops at the source's end.</returns>
    public long CopyFrom(Clob source, long? length = null, long position = 1, long sourcePosition = 1, IProgress<long>? progress = null) =>
        IoMode.Result(Locator.CopyAsync(Of(source), length, position, sourcePosition, progress, IoMode.Sync));

    /// <inheritdoc cref="CopyFrom(Clob, long?, long, long, IProgress{long}?)"/>
    public Task<long> CopyFromAsync(Clob source, long? length = null, long position = 1, long sourcePosition = 1, IProgress<long>? progress = null, CancellationToken cancellationToken = default) =>
        Locator.CopyAsync(Of(source), length, position, sourcePosition, progress, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Decodes all or part of a binary value over this value. A byte-order mark decides the encoding and is dropped; line ends are kept.</summary>
    /// <param name="source">The bytes.</param>
    /// <param name="encoding">The encoding if there is no mark; null for UTF-8.</param>
    /// <param name="length">How many bytes to take, or null for all. A character that this cuts short is left for the next call.</param>
    /// <param name="position">Where to write.</param>
    /// <param name="sourcePosition">Where to read.</param>
    /// <param name="replaceInvalid">Whether invalid bytes become U+FFFD and are counted, rather than being an error.</param>
    /// <param name="progress">Told how many bytes have been read.</param>
    public LobTransfer ConvertFrom(Blob source, Encoding? encoding = null, long? length = null, long position = 1, long sourcePosition = 1, bool replaceInvalid = false, IProgress<long>? progress = null) =>
        IoMode.Result(Locator.DecodeAsync(Blob.Of(source), new TransferRange(length, position, sourcePosition), encoding, replaceInvalid, progress, IoMode.Sync));

    /// <inheritdoc cref="ConvertFrom(Blob, Encoding?, long?, long, long, bool, IProgress{long}?)"/>
    public Task<LobTransfer> ConvertFromAsync(Blob source, Encoding? encoding = null, long? length = null, long position = 1, long sourcePosition = 1, bool replaceInvalid = false, IProgress<long>? progress = null, CancellationToken cancellationToken = default) =>
        Locator.DecodeAsync(Blob.Of(source), new TransferRange(length, position, sourcePosition), encoding, replaceInvalid, progress, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Decodes all or part of a file over this value. A byte-order mark decides the encoding and is dropped; line ends are kept.</summary>
    /// <param name="source">The bytes.</param>
    /// <param name="encoding">The encoding if there is no mark; null for UTF-8.</param>
    /// <param name="length">How many bytes to take, or null for all. A character that this cuts short is left for the next call.</param>
    /// <param name="position">Where to write.</param>
    /// <param name="sourcePosition">Where to read.</param>
    /// <param name="replaceInvalid">Whether invalid bytes become U+FFFD and are counted, rather than being an error.</param>
    /// <param name="progress">Told how many bytes have been read.</param>
    public LobTransfer LoadFromFile(Bfile source, Encoding? encoding = null, long? length = null, long position = 1, long sourcePosition = 1, bool replaceInvalid = false, IProgress<long>? progress = null) =>
        IoMode.Result(Locator.DecodeAsync(Bfile.Of(source), new TransferRange(length, position, sourcePosition), encoding, replaceInvalid, progress, IoMode.Sync));

    /// <inheritdoc cref="LoadFromFile(Bfile, Encoding?, long?, long, long, bool, IProgress{long}?)"/>
    public Task<LobTransfer> LoadFromFileAsync(Bfile source, Encoding? encoding = null, long? length = null, long position = 1, long sourcePosition = 1, bool replaceInvalid = false, IProgress<long>? progress = null, CancellationToken cancellationToken = default) =>
        Locator.DecodeAsync(Bfile.Of(source), new TransferRange(length, position, sourcePosition), encoding, replaceInvalid, progress, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Compares two ranges by their UTF-16 units. A prefix is less.</summary>
    /// <returns>-1, 0 or 1.</returns>
    public int Compare(Clob other, long? length = null, long position = 1, long otherPosition = 1) =>
        IoMode.Result(Locator.CompareAsync(Of(other), length, position, otherPosition, IoMode.Sync));

    /// <inheritdoc cref="Compare(Clob, long?, long, long)"/>
    public Task<int> CompareAsync(Clob other, long? length = null, long position = 1, long otherPosition = 1, CancellationToken cancellationToken = default) =>
        Locator.CompareAsync(Of(other), length, position, otherPosition, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Finds the nth match at or after <paramref name="start"/>. Overlapping matches count.</summary>
    /// <returns>The position of the match, or -1.</returns>
    public long Position(string pattern, long start = 1, int occurrence = 1) => IoMode.Result(Locator.FindAsync(Of(pattern), start, occurrence, IoMode.Sync));

    /// <inheritdoc cref="Position(string, long, int)"/>
    public Task<long> PositionAsync(string pattern, long start = 1, int occurrence = 1, CancellationToken cancellationToken = default) =>
        Locator.FindAsync(Of(pattern), start, occurrence, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Finds the nth match at or after <paramref name="start"/>. Overlapping matches count.</summary>
    /// <returns>The position of the match, or -1.</returns>
    public long Position(ReadOnlySpan<char> pattern, long start = 1, int occurrence = 1) =>
        PinnedSpan<char>.Use(pattern, memory => Locator.FindAsync(memory, start, occurrence, IoMode.Sync));

    /// <inheritdoc cref="Position(ReadOnlySpan{char}, long, int)"/>
    public Task<long> PositionAsync(ReadOnlyMemory<char> pattern, long start = 1, int occurrence = 1, CancellationToken cancellationToken = default) =>
        Locator.FindAsync(pattern, start, occurrence, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Finds the nth match at or after <paramref name="start"/>. Overlapping matches count.</summary>
    /// <returns>The position of the match, or -1.</returns>
    public long Position(Clob pattern, long start = 1, int occurrence = 1) => IoMode.Result(Locator.FindAsync(Of(pattern), start, occurrence, IoMode.Sync));

    /// <inheritdoc cref="Position(Clob, long, int)"/>
    public Task<long> PositionAsync(Clob pattern, long start = 1, int occurrence = 1, CancellationToken cancellationToken = default) =>
        Locator.FindAsync(Of(pattern), start, occurrence, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Opens a reader over one version of the value, or of a range of it.</summary>
    /// <exception cref="ArgumentOutOfRangeException">An explicit length runs past the end.</exception>
    public TextReader GetCharacterStream(long position = 1, long? length = null) => IoMode.Result(OpenReaderAsync(position, length, IoMode.Sync));

    /// <inheritdoc cref="GetCharacterStream(long, long?)"/>
    public Task<TextReader> GetCharacterStreamAsync(long position = 1, long? length = null, CancellationToken cancellationToken = default) =>
        OpenReaderAsync(position, length, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Opens a stream with one byte for each character. Reaching a character beyond ASCII is an error.</summary>
    /// <exception cref="ArgumentOutOfRangeException">An explicit length runs past the end.</exception>
    public Stream GetAsciiStream(long position = 1, long? length = null) => IoMode.Result(OpenAsciiAsync(position, length, IoMode.Sync));

    /// <inheritdoc cref="GetAsciiStream(long, long?)"/>
    public Task<Stream> GetAsciiStreamAsync(long position = 1, long? length = null, CancellationToken cancellationToken = default) =>
        OpenAsciiAsync(position, length, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>
    /// Opens a buffered writer that overwrites or extends the value from the position. It never shortens the value.
    /// In auto-commit, what is written commits when it is flushed or disposed.
    /// </summary>
    public TextWriter SetCharacterStream(long position = 1) => new ClobWriter(Locator.OpenWriter(position));

    /// <inheritdoc cref="SetCharacterStream"/>
    public Task<TextWriter> SetCharacterStreamAsync(long position = 1, CancellationToken cancellationToken = default) =>
        cancellationToken.IsCancellationRequested ? Task.FromCanceled<TextWriter>(cancellationToken) : Task.FromResult(SetCharacterStream(position));

    /// <summary>
    /// Opens a buffered stream of ASCII bytes that overwrites or extends the value from the position. It never shortens the value.
    /// In auto-commit, what is written commits when it is flushed or disposed.
    /// </summary>
    public Stream SetAsciiStream(long position = 1) => new AsciiWriteStream(Locator.OpenWriter(position));

    /// <inheritdoc cref="SetAsciiStream"/>
    public Task<Stream> SetAsciiStreamAsync(long position = 1, CancellationToken cancellationToken = default) =>
        cancellationToken.IsCancellationRequested ? Task.FromCanceled<Stream>(cancellationToken) : Task.FromResult(SetAsciiStream(position));

    /// <summary>Gives a second locator of the same value, with a lifetime of its own.</summary>
    public Clob Clone() => IsEmptyMarker ? this : new(Locator.Clone());

    internal static Clob Over(LobHost host, LobStorage storage, Prefetch prefetch = default, int preamble = 0) =>
        new(new Locator<char>(host, storage, prefetch, (bytes, spills) => new TextContent(bytes, spills, preamble)));

    internal static Locator<char> Of(Clob value, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        (value ?? throw new ArgumentNullException(name)).Locator;

    internal async ValueTask<string> GetTextAsync(long position, long? length, IoMode io) => new(await Locator.GetAsync(position, length, io).ConfigureAwait(false));

    internal async ValueTask<TextReader> OpenReaderAsync(long position, long? length, IoMode io, bool ownsLocator = false) =>
        new ClobReader(await Locator.OpenStreamAsync(position, length, io, ownsLocator).ConfigureAwait(false));

    internal async ValueTask<Stream> OpenAsciiAsync(long position, long? length, IoMode io, bool ownsLocator = false) =>
        new AsciiReadStream(await Locator.OpenStreamAsync(position, length, io, ownsLocator).ConfigureAwait(false), position - 1);

    private static ReadOnlyMemory<char> Of(string text, [CallerArgumentExpression(nameof(text))] string? name = null) =>
        (text ?? throw new ArgumentNullException(name)).AsMemory();
}
