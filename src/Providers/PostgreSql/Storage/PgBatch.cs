using System.Data;
using LobDriver.Providers;
using Npgsql;
using static LobDriver.PostgreSql.ColumnRead;

namespace LobDriver.PostgreSql;

/// <summary>Sends one statement for each column that is read, or each value that is changed, all in one round trip.</summary>
internal sealed class PgBatch(PgWire wire) : StorageBatch
{
    private const int MaxBuffered = 7 << 10;

    public override async ValueTask ReadAsync(IReadOnlyList<StorageRead> reads, bool locks, IoMode io)
    {
        ColumnRead[] columns = [.. Enumerable.Range(0, reads.Count).GroupBy(i => CellOf(reads[i]).Column).Select(requests => new ColumnRead(reads, requests, locks))];
        NpgsqlBatchCommand[] commands = Array.ConvertAll(columns, column => column.Command);
        bool[] found = new bool[reads.Count];

        // Npgsql buffers a short row whole, and its columns then cost no waiting.
        bool isBuffered = reads.All(read => read.Count <= MaxBuffered);
        IoMode cells = isBuffered ? IoMode.Sync : io;
        await LargeObjectStorage.MissingIsGoneAsync(wire.QueryAsync(commands, ReceiveAsync, io, isBuffered ? default : CommandBehavior.SequentialAccess), "one of the array's rows").ConfigureAwait(false);
        if (Array.IndexOf(found, false) is >= 0 and var missing)
            throw CellOf(reads[missing]).Gone();

        async ValueTask<bool> ReceiveAsync(NpgsqlDataReader reader)
        {
            foreach (ColumnRead column in columns)
            {
                while (await reader.ReadAsync(io).ConfigureAwait(false))
                {
                    int request = column.RequestOf(await reader.GetAsync<long>(0, cells).ConfigureAwait(false));
                    StorageRead read = found[request] ? throw CellOf(reads[request]).Gone() : reads[request];
                    found[request] = true;
                    uint? oid = await reader.GetAsync<uint?>(1, cells).ConfigureAwait(false);
                    int count = await Slices.ReadAsync(reader, 2, read.GetBuffer(), cells).ConfigureAwait(false) ?? throw StorageErrors.ValueIsNull(read.Storage.Description);
                    var storage = (ICellStorage)read.Storage;
                    storage.OnFound(oid!.Value);
                    read.Complete(count, locks ? await reader.GetAsync<long>(3, cells).ConfigureAwait(false) : null);
                    if (locks)
                        storage.OnLocked(await reader.GetAsync<bool>(4, cells).ConfigureAwait(false));
                }

                await reader.NextResultAsync(io).ConfigureAwait(false);
            }

            return true;
        }
    }

    public override async ValueTask SpliceAsync(IReadOnlyList<StorageWrite> writes, IoMode io)
    {
        List<(ICellStorage Storage, NpgsqlBatchCommand Command)> batched = [];
        List<StorageWrite> others = [];
        foreach (StorageWrite write in writes)
        {
            var storage = (ICellStorage)write.Storage;
            if (write.Data.TryGetMemory(out ReadOnlyMemory<byte> data) && storage.TrySpliceCommand(write.Splice, data) is { } command)
                batched.Add((storage, command));
            else
                others.Add(write);
        }

        // A cancel request could be lost between two statements, and Npgsql would then break the connection.
        IoMode toTheEnd = io.Uncancellable;
        if (batched.Count > 0)
            await wire.RunAsync([.. batched.Select(entry => entry.Command)], ReceiveAsync, toTheEnd, timeout: 0).ConfigureAwait(false);
        io.ThrowIfCancelled();
        await base.SpliceAsync(others, io).ConfigureAwait(false);

        async ValueTask<bool> ReceiveAsync(NpgsqlDataReader reader)
        {
            foreach ((ICellStorage storage, _) in batched)
            {
                storage.OnSpliced(await reader.ReadAsync(toTheEnd).ConfigureAwait(false) ? reader.GetString(0) : null);
                await reader.NextResultAsync(toTheEnd).ConfigureAwait(false);
            }

            return true;
        }
    }
}
