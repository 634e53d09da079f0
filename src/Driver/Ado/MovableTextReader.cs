using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Ado;

/// <inheritdoc cref="IMovable"/>
internal sealed class MovableTextReader(TextReader provider) : TextReader, IMovable
{
    private static readonly UnicodeEncoding Unmarked = new(bigEndian: !BitConverter.IsLittleEndian, byteOrderMark: false);

    private TextReader _source = provider;
    private bool _isDisposed;

    public async ValueTask MoveAsync(LobHost host, IoMode io)
    {
        if (_isDisposed)
            return;
        SpillSource<char> rest = await SpillSource<char>.StageAsync(new TextReaderSource(_source, null, host.Gate), host.Spills, long.MaxValue, io).ConfigureAwait(false);
        _source.Dispose();
        _source = new StreamReader(new SpillStream(rest.Spill), Unmarked, detectEncodingFromByteOrderMarks: false);
    }

    public override int Peek() => _source.Peek();

    public override int Read() => _source.Read();

    public override int Read(char[] buffer, int index, int count) => _source.Read(buffer, index, count);

    public override int Read(Span<char> buffer) => _source.Read(buffer);

    public override Task<int> ReadAsync(char[] buffer, int index, int count) => _source.ReadAsync(buffer, index, count);

    public override ValueTask<int> ReadAsync(Memory<char> buffer, CancellationToken cancellationToken = default) => _source.ReadAsync(buffer, cancellationToken);

    public override string? ReadLine() => _source.ReadLine();

    public override Task<string?> ReadLineAsync() => _source.ReadLineAsync();

    public override ValueTask<string?> ReadLineAsync(CancellationToken cancellationToken) => _source.ReadLineAsync(cancellationToken);

    protected override void Dispose(bool disposing)
    {
        _isDisposed = true;
        if (disposing)
            _source.Dispose();
        base.Dispose(disposing);
    }
}
