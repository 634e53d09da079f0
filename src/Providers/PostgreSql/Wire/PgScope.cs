using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

internal sealed class PgScope(PgSession session, bool isOutermost) : WriteScope
{
    public static async ValueTask<WriteScope> BeginAsync(PgSession session, IoMode io)
    {
        bool isOutermost = await session.Wire.TryBeginOwnTransactionAsync(io).ConfigureAwait(false);
        if (!isOutermost)
            await session.Wire.ExecuteAsync(io.Uncancellable, new NpgsqlBatchCommand("SAVEPOINT lobdriver")).ConfigureAwait(false);
        return new PgScope(session, isOutermost);
    }

    public override ValueTask CommitAsync(IoMode io) =>
        isOutermost ? EndAsync(commit: true, io) : session.Wire.ExecuteAsync(io.Uncancellable, new NpgsqlBatchCommand("RELEASE lobdriver"));

    public override async ValueTask RollbackAsync(IoMode io)
    {
        if (isOutermost)
        {
            await EndAsync(commit: false, io).ConfigureAwait(false);
            return;
        }

        session.Wire.NextEpoch();
        session.Descriptors.LoseAll();
        try
        {
            if (session.Wire.IsOpen)
                await session.Wire.ExecuteAsync(io, new("ROLLBACK TO lobdriver"), new("RELEASE lobdriver")).ConfigureAwait(false);
        }
        catch (NpgsqlException) when (!session.Wire.IsOpen)
        {
            // A broken connection has rolled back already.
        }
    }

    private ValueTask EndAsync(bool commit, IoMode io)
    {
        session.Wire.NextEpoch();
        session.Descriptors.LoseAll();
        return session.Wire.EndOwnTransactionAsync(commit, io);
    }
}
