using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>
/// Chooses between the tenant's way and the direct one. The role can change unseen, as when SET LOCAL ROLE ends,
/// so a refusal switches to the other way. A read then runs again at once, and a write when the caller repeats it.
/// </summary>
internal sealed class RoleRoute(PgChunkTables tables, ChunkRoute likely, ChunkRoute other) : ChunkRoute(tables)
{
    public override bool MayDeduplicate => likely.MayDeduplicate;

    public override async ValueTask ReadAsync(IReadOnlyList<ChunkKey> keys, IReadOnlyCollection<ChunkKey> trail, Action<int, ReadOnlySpan<byte>> sink, IoMode io)
    {
        try
        {
            await likely.ReadAsync(keys, trail, sink, io).ConfigureAwait(false);
        }
        catch (PostgresException refusal) when (IsRefusal(refusal))
        {
            Switch();
            await likely.ReadAsync(keys, trail, sink, io).ConfigureAwait(false);
        }
    }

    public override async ValueTask AddAsync(IReadOnlyList<NewChunk> chunks, IoMode io)
    {
        try
        {
            await likely.AddAsync(chunks, io).ConfigureAwait(false);
        }
        catch (PostgresException refusal) when (IsRefusal(refusal))
        {
            Switch();
            throw;
        }
    }

    public override ValueTask<bool> TryHoldAsync(ChunkKey key, IoMode io) => likely.TryHoldAsync(key, io);

    public override ValueTask AdjustAsync(string changes, IoMode io) => likely.AdjustAsync(changes, io);

    // One that our own functions raise has a context.
    private static bool IsRefusal(PostgresException failure) => failure is { SqlState: PostgresErrorCodes.InsufficientPrivilege, Where: null };

    private void Switch() => (likely, other) = (other, likely);
}
