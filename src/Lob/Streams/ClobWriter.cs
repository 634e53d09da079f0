using System.Globalization;
using System.Text;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The text writer that a Clob gives.</summary>
internal sealed class ClobWriter(LobWriteCore<char> core) : TextWriter(CultureInfo.InvariantCulture)
{
    private static readonly UnicodeEncoding Utf16 = new(bigEndian: false, byteOrderMark: false);

    public override Encoding Encoding => Utf16;

    public override void Write(char value) => core.Write([value]);

    public override void Write(ReadOnlySpan<char> buffer) => core.Write(buffer);

    public override void Write(string? value) => core.Write(value);

    public override void Write(char[] buffer, int index, int count) => core.Write(CharArrays.Slice(buffer, index, count).Span);

    public override Task WriteAsync(char value) => WriteAsync(value.ToString());

    public override Task WriteAsync(string? value) => WriteAsync(value.AsMemory());

    public override Task WriteAsync(char[] buffer, int index, int count) => WriteAsync(CharArrays.Slice(buffer, index, count));

    public override Task WriteAsync(ReadOnlyMemory<char> buffer, CancellationToken cancellationToken = default) => core.WriteAsync(buffer, IoMode.Async(cancellationToken)).AsTask();

    public override Task WriteLineAsync(char value) => WriteLineAsync(value.ToString());

    public override Task WriteLineAsync(string? value) => WriteLineAsync(value.AsMemory());

    public override Task WriteLineAsync(char[] buffer, int index, int count) => WriteLineAsync(CharArrays.Slice(buffer, index, count));

    public override async Task WriteLineAsync(ReadOnlyMemory<char> buffer, CancellationToken cancellationToken = default)
    {
        await WriteAsync(buffer, cancellationToken).ConfigureAwait(false);
        await WriteAsync(CoreNewLine.AsMemory(), cancellationToken).ConfigureAwait(false);
    }

    public override void Flush() => IoMode.Result(core.FlushAsync(IoMode.Sync));

    public override Task FlushAsync() => FlushAsync(default);

    public override Task FlushAsync(CancellationToken cancellationToken) => core.FlushAsync(IoMode.Async(cancellationToken)).AsTask();

    public override async ValueTask DisposeAsync()
    {
        await core.CloseAsync(IoMode.Async(default)).ConfigureAwait(false);
        await base.DisposeAsync().ConfigureAwait(false);
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            IoMode.Result(core.CloseAsync(IoMode.Sync));
        base.Dispose(disposing);
    }
}
