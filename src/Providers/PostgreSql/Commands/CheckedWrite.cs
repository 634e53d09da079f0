using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>Sends a write behind a check of its table's description, in one round trip. The server skips the write if the check fails.</summary>
internal static class CheckedWrite
{
    /// <summary>Gives null, with the transaction unharmed, if the description is out of date.</summary>
    public static async ValueTask<PgRowReader?> OpenAsync(SessionState session, PgTable table, NpgsqlBatchCommand write, bool hasTimeLimit, IoMode io)
    {
        PgWire wire = session.Wire;
        bool hasSavepoint = await wire.InTransactionAsync(io).ConfigureAwait(false);
        NpgsqlBatchCommand check = PgCatalog.FailIfChunkingChanged(table, isInTransaction: hasSavepoint);

        // The write stays outside the savepoint, so that it takes no transaction id of its own.
        NpgsqlBatch batch = hasSavepoint ? wire.CreateBatch(new(PgWire.Savepoint), check, new(PgWire.Release), write) : wire.CreateBatch(check, write);
        batch.Timeout = hasTimeLimit ? 0 : batch.Timeout;
        NpgsqlDataReader reader;
        try
        {
            reader = await batch.ExecuteAsync(default, io).ConfigureAwait(false);
        }
        catch (PostgresException failure) when (PgCatalog.MayBeStale(failure))
        {
            session.Catalog.Forget(table.RequestedName);
            if (hasSavepoint)
                await wire.RecoverAsync(failure, io).ConfigureAwait(false);
            return null;
        }

        await MoveToWriteAsync(batch, reader, io).ConfigureAwait(false);
        return new PgRowReader(batch, reader, session.Formats, null);
    }

    private static async ValueTask MoveToWriteAsync(NpgsqlBatch batch, NpgsqlDataReader reader, IoMode io)
    {
        try
        {
            using CancellationTokenRegistration cancellation = batch.CancelOn(io);
            await reader.NextResultAsync(io).ConfigureAwait(false);
        }
        catch
        {
            await io.DisposeAsync(reader).ConfigureAwait(false);
            throw;
        }
    }
}
