using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Statements;

/// <summary>Turns the caller's objects into parameter values.</summary>
internal static class ParameterValues
{
    public static SqlValue From(object? value, LobHost host) => value switch
    {
        Blob { IsEmptyMarker: true } => SqlValue.From([]),
        Blob blob => SqlValue.FromObject(new LocatorInput<byte>(blob.Locator, host)),
        Clob clob => From(clob, national: false, host),
        Bfile file => SqlValue.From(file.ToString()),
        TextReader reader => From(reader, null, host),
        char[] text => SqlValue.From(new string(text)),
        Stream stream => From(stream, null, host),
        ReadOnlyMemory<byte> bytes => SqlValue.From(bytes.ToArray()),
        Memory<byte> bytes => SqlValue.From(bytes.ToArray()),
        Enum member => From(Convert.ChangeType(member, member.GetTypeCode(), null), host),
        uint number => SqlValue.From<long>(number),
        ulong number => number <= long.MaxValue ? SqlValue.From((long)number) : SqlValue.From<decimal>(number),
        Uri uri => SqlValue.From(uri.OriginalString),
        _ => SqlValue.FromObject(value),
    };

    public static SqlValue From(Stream? stream, long? length, LobHost host, bool isAscii = false)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length ?? 0, nameof(length));
        return stream is null ? default
            : stream.CanRead ? SqlValue.FromObject(new StreamInput(stream, length, host.Gate, isAscii))
            : throw new ArgumentException("The stream cannot be read.", nameof(stream));
    }

    public static SqlValue From(TextReader? reader, long? length, LobHost host)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length ?? 0, nameof(length));
        return reader is null ? default : SqlValue.FromObject(new ReaderInput(reader, length, host.Gate));
    }

    // The marker is bound as a LOB, so that a column which holds large objects gets an empty one.
    public static SqlValue From(Clob? clob, bool national, LobHost host) => clob is null ? default : SqlValue.FromObject(
        new LocatorInput<char>((clob.IsEmptyMarker ? Clob.Over(host, new SnapshotStorage(default, "")) : clob).Locator, host) { National = national });

    /// <summary>Refuses, before anything is sent, what could not be stored as it is.</summary>
    public static void Check(ReadOnlySpan<SqlValue> parameters)
    {
        for (int i = 0; i < parameters.Length; i++)
        {
            if (parameters[i].Reference is BoundInput input)
                input.ThrowIfUnusable(i + 1);
            else if (parameters[i].Reference is string text && TextErrors.FindHalfPair(text) is >= 0 and var half)
                throw TextErrors.HalfPair(half, FormattableString.Invariant($" of parameter {i + 1}"));
        }
    }

    public static async ValueTask CloseInputsAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        for (int i = 0; i < parameters.Length; i++)
        {
            if (parameters.Span[i].Reference is BoundInput input)
                await input.CloseAsync(io).ConfigureAwait(false);
        }
    }
}
