using System.Text;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The text reader that a Clob gives.</summary>
internal sealed class ClobReader(LobReadCore<char> core) : TextReader
{
    public Locator<char> Locator => core.Locator;

    public override int Peek() => IoMode.Result(core.PeekAsync(IoMode.Sync)) is { IsEmpty: false } next ? next.Span[0] : -1;

    public override int Read()
    {
        char value = default;
        return core.Read(new Span<char>(ref value)) == 0 ? -1 : value;
    }

    public override int Read(Span<char> buffer) => core.Read(buffer);

    public override int Read(char[] buffer, int index, int count) => core.Read(CharArrays.Slice(buffer, index, count).Span);

    public override int ReadBlock(Span<char> buffer) => core.Read(buffer);

    public override ValueTask<int> ReadAsync(Memory<char> buffer, CancellationToken cancellationToken = default) => core.ReadAsync(buffer, cancellationToken);

    public override Task<int> ReadAsync(char[] buffer, int index, int count) => core.ReadAsync(CharArrays.Slice(buffer, index, count), default).AsTask();

    public override ValueTask<int> ReadBlockAsync(Memory<char> buffer, CancellationToken cancellationToken = default) => core.ReadAsync(buffer, cancellationToken);

    public override Task<int> ReadBlockAsync(char[] buffer, int index, int count) => ReadAsync(buffer, index, count);

    public override string? ReadLine() => IoMode.Result(ReadLineAsync(IoMode.Sync));

    public override Task<string?> ReadLineAsync() => ReadLineAsync(IoMode.Async(default)).AsTask();

    public override ValueTask<string?> ReadLineAsync(CancellationToken cancellationToken) => ReadLineAsync(IoMode.Async(cancellationToken));

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            IoMode.Result(core.CloseAsync(IoMode.Sync));
        base.Dispose(disposing);
    }

    private async ValueTask<string?> ReadLineAsync(IoMode io)
    {
        StringBuilder? line = null;
        while (await core.PeekAsync(io).ConfigureAwait(false) is { IsEmpty: false } piece)
        {
            int end = piece.Span.IndexOfAny('\r', '\n');
            if (end < 0)
            {
                line ??= new StringBuilder();
                line.Append(piece);
                core.Reader.Advance(piece.Length);
                continue;
            }

            string text = line?.Append(piece[..end]).ToString() ?? piece[..end].ToString();
            bool isReturn = piece.Span[end] == '\r';
            core.Reader.Advance(end + 1);
            if (isReturn && (await core.PeekAsync(io).ConfigureAwait(false)).Span is ['\n', ..])
                core.Reader.Advance(1);
            return text;
        }

        return line?.ToString();
    }
}
