using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

internal sealed class PgScope(SessionState session, bool isOutermost) : WriteScope
{
    private bool _hasLostSavepoint;

    public static async ValueTask<WriteScope> BeginAsync(SessionState session, IoMode io)
    {
        bool isOutermost = await session.Wire.TryBeginOwnTransactionAsync(io).ConfigureAwait(false);
        if (isOutermost && session.NestedScopes > 0)
        {
            await session.Wire.EndOwnTransactionAsync(commit: false, io.Uncancellable).ConfigureAwait(false);
            throw Orphaned(null);
        }

        if (isOutermost)
        {
            session.Wire.UseDefaultIsolation(true);
        }
        else
        {
            await session.Wire.ExecuteAsync(io.Uncancellable, new NpgsqlBatchCommand("SAVEPOINT lobdriver")).ConfigureAwait(false);
            session.NestedScopes++;
        }

        return new PgScope(session, isOutermost);
    }

    public override async ValueTask CommitAsync(IoMode io)
    {
        if (isOutermost)
        {
            await EndAsync(commit: true, io).ConfigureAwait(false);
            return;
        }

        try
        {
            await session.Wire.ExecuteAsync(io.Uncancellable, new NpgsqlBatchCommand("RELEASE lobdriver")).ConfigureAwait(false);
            session.NestedScopes--;
        }
        catch (PostgresException ended) when (ended.SqlState == PostgresErrorCodes.NoActiveSqlTransaction)
        {
            throw Orphaned(ended);
        }
        catch (PostgresException failure) when (failure.SqlState != PostgresErrorCodes.InFailedSqlTransaction)
        {
            // A release fails if a foreign server has gone. The savepoint goes too, and its name would reach an outer one.
            _hasLostSavepoint = true;
            throw;
        }
    }

    public override async ValueTask RollbackAsync(IoMode io)
    {
        if (isOutermost)
        {
            await EndAsync(commit: false, io).ConfigureAwait(false);
            return;
        }

        session.NestedScopes--;
        session.Wire.NextEpoch();
        session.Storage.Descriptors.LoseAll();
        try
        {
            if (session.Wire.IsOpen && !_hasLostSavepoint)
                await session.Wire.ExecuteAsync(io, new("ROLLBACK TO lobdriver"), new("RELEASE lobdriver")).ConfigureAwait(false);
        }
        catch (NpgsqlException failure) when (!session.Wire.IsOpen || failure.SqlState == PostgresErrorCodes.NoActiveSqlTransaction)
        {
            // The transaction has ended already.
        }
    }

    private static InvalidOperationException Orphaned(Exception? cause) =>
        new("The transaction that these writes belong to has ended, so what was still buffered is dropped. Dispose write streams and close LOBs inside it.", cause);

    private ValueTask EndAsync(bool commit, IoMode io)
    {
        session.Wire.NextEpoch();
        session.Storage.Descriptors.LoseAll();
        return session.Wire.EndOwnTransactionAsync(commit, io);
    }
}
