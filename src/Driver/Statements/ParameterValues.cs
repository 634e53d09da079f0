using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Statements;

/// <summary>Turns the caller's objects into parameter values.</summary>
internal static class ParameterValues
{
    public static SqlValue From(object? value, LobHost host) => value switch
    {
        Blob { IsEmptyMarker: true } => SqlValue.From([]),
        Blob blob => SqlValue.FromObject(new BlobInput(blob.Locator, host)),
        Stream stream => From(stream, null, host),
        ReadOnlyMemory<byte> bytes => SqlValue.From(bytes.ToArray()),
        Memory<byte> bytes => SqlValue.From(bytes.ToArray()),
        Enum member => From(Convert.ChangeType(member, member.GetTypeCode(), null), host),
        uint number => SqlValue.From<long>(number),
        ulong number => number <= long.MaxValue ? SqlValue.From((long)number) : SqlValue.From<decimal>(number),
        Uri uri => SqlValue.From(uri.OriginalString),
        _ => SqlValue.FromObject(value),
    };

    public static SqlValue From(Stream? stream, long? length, LobHost host)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length ?? 0, nameof(length));
        return stream is null ? default
            : stream.CanRead ? SqlValue.FromObject(new StreamInput(stream, length, host.Gate))
            : throw new ArgumentException("The stream cannot be read.", nameof(stream));
    }

    /// <summary>Refuses, before anything is sent, what could not be stored as it is.</summary>
    public static void Check(ReadOnlySpan<SqlValue> parameters)
    {
        for (int i = 0; i < parameters.Length; i++)
        {
            if (parameters[i].Reference is BoundInput input)
                input.ThrowIfUnusable(i + 1);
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
