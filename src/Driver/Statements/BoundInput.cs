using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Statements;

/// <summary>A large parameter value, which the driver checks before each execution and closes after it.</summary>
internal abstract class BoundInput : LobInput
{
    private readonly List<IDisposable> _converters = [];

    public bool National { get; init; }

    public override bool IsNational => National;

    public virtual void ThrowIfUnusable(int index)
    {
    }

    public virtual ValueTask CloseAsync(IoMode io)
    {
        _converters.ForEach(converter => converter.Dispose());
        _converters.Clear();
        return default;
    }

    protected static InvalidOperationException AlreadyRead(int index) =>
        new(FormattableString.Invariant($"An earlier execution has read parameter {index}, and it cannot be read again. Bind a new one."));

    protected LobSource<byte> Encode(LobSource<char> text, Encoding encoding, bool allowNul) => Own(new EncodingSource(text, encoding, allowNul) { Where = " of a parameter" });

    protected TConverter Own<TConverter>(TConverter converter)
        where TConverter : IDisposable
    {
        _converters.Add(converter);
        return converter;
    }
}
