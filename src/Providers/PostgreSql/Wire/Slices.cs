using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>Reads the rows of a query that cuts a range into slices, straight into the caller's buffer.</summary>
internal static class Slices
{
    /// <summary>Copies as much of the slice in a column as fits to the start of the buffer, and gives the count; null for NULL.</summary>
    public static async ValueTask<int?> ReadAsync(NpgsqlDataReader reader, int ordinal, Memory<byte> buffer, IoMode io)
    {
        if (io.IsAsync ? await reader.IsDBNullAsync(ordinal, CancellationToken.None).ConfigureAwait(false) : reader.IsDBNull(ordinal))
            return null;
        Stream slice = await reader.GetAsync<Stream>(ordinal, io).ConfigureAwait(false);
        int length = (int)Math.Min(slice.Length, buffer.Length);
        try
        {
            if (io.IsAsync)
                await slice.ReadExactlyAsync(buffer[..length], CancellationToken.None).ConfigureAwait(false);
            else
                slice.ReadExactly(buffer.Span[..length]);
        }
        finally
        {
            await io.DisposeAsync(slice).ConfigureAwait(false);
        }

        return length;
    }
}
