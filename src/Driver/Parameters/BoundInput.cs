using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Parameters;

/// <summary>A large parameter value, which the driver checks before each execution and closes after it.</summary>
internal abstract class BoundInput(Telemetry? telemetry) : LobInput
{
    private readonly List<IDisposable> _converters = [];
    private LobOperation? _operation;
    private LobSource<byte>? _observed;

    public bool National { get; init; }

    public override bool IsNational => National;

    /// <summary>Whether reading it may have to wait for someone else.</summary>
    public virtual bool MayWait => false;

    public sealed override async ValueTask<LobSource<byte>> OpenAsync(Encoding textEncoding, bool allowNul, IoMode io)
    {
        await CloseAsync(io).ConfigureAwait(false);
        _operation = telemetry?.Start("bind", null, writes: true);
        LobSource<byte> source = await OpenSourceAsync(textEncoding, allowNul, io).ConfigureAwait(false);

        // A source of known length is left as it is, because a storage may recognise it.
        _observed = _operation is null || source.Length is not null ? source : new CountingSource<byte>(source);
        return _observed;
    }

    /// <summary>Gives the storage of a locator of this connection. Its buffered writes have landed, as before any command.</summary>
    public virtual LobStorage? StorageOn(LobHost connection) => null;

    public virtual void ThrowIfUnusable(int index)
    {
    }

    /// <summary>Notes that the statement which took the value has failed.</summary>
    public void Fail(Exception exception)
    {
        _operation?.Fail(exception);
        _observed = null;
    }

    public virtual ValueTask CloseAsync(IoMode io)
    {
        _operation?.Add((_observed as CountingSource<byte>)?.Count ?? _observed?.Length ?? 0);
        _operation?.Dispose();
        (_operation, _observed) = (null, null);
        _converters.ForEach(converter => converter.Dispose());
        _converters.Clear();
        return default;
    }

    protected static InvalidOperationException AlreadyRead(int index) =>
        new(FormattableString.Invariant($"An earlier execution has read parameter {index}, and it cannot be read again. Bind a new one."));

    protected abstract ValueTask<LobSource<byte>> OpenSourceAsync(Encoding textEncoding, bool allowNul, IoMode io);

    protected LobSource<byte> Encode(LobSource<char> text, Encoding encoding, bool allowNul) => Own(new EncodingSource(text, encoding, allowNul) { Where = " of a parameter" });

    protected TConverter Own<TConverter>(TConverter converter)
        where TConverter : IDisposable
    {
        _converters.Add(converter);
        return converter;
    }
}
