using System.Buffers;
using System.Data;
using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>Receives chunks through one buffer.</summary>
internal static class ChunkReplies
{
    /// <summary>Runs queries whose rows are a key's index and its chunk or NULL, in order. Results of another shape are skipped.</summary>
    public static async ValueTask ReadAsync(PgWire wire, NpgsqlBatchCommand[] queries, Action<int, ReadOnlySpan<byte>> sink, IoMode io)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(ChunkTables.MaxDataSize);
        int last = -1;
        try
        {
            await wire.QueryAsync(queries, ReceiveAsync, io, CommandBehavior.SequentialAccess).ConfigureAwait(false);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }

        async ValueTask<bool> ReceiveAsync(NpgsqlDataReader reader)
        {
            do
            {
                while (reader.FieldCount == 2 && await reader.ReadAsync(io).ConfigureAwait(false))
                {
                    int index = await reader.GetAsync<int>(0, io).ConfigureAwait(false);
                    if (index > last && await Slices.ReadAsync(reader, 1, buffer, io).ConfigureAwait(false) is { } length)
                        sink(index, buffer.AsSpan(0, length));
                    last = index;
                }
            }
            while (await reader.NextResultAsync(io).ConfigureAwait(false));
            return true;
        }
    }
}
