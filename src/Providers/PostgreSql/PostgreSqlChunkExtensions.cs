using LobDriver.PostgreSql;
using LobDriver.Providers;

namespace LobDriver;

/// <summary>What chunked storage can do on PostgreSQL alone. The owner of the chunk tables, or an administrator, makes these calls.</summary>
public static class PostgreSqlChunkExtensions
{
    /// <summary>
    /// Lets a role read and write the chunked values of the rows that it can see, and no others. It replaces the role's grants on the chunk tables.
    /// The first call adds an index and two triggers to every chunked column, and so must be made by a role that owns their tables.
    /// </summary>
    /// <param name="connection">An open PostgreSQL connection.</param>
    /// <param name="role">The role as SQL would name it.</param>
    /// <exception cref="InvalidOperationException">The role has another way to the chunks, which the message names.</exception>
    public static void GrantChunkAccess(this LobConnection connection, string role) => IoMode.Result(GrantAsync(connection, role, IoMode.Sync));

    /// <inheritdoc cref="GrantChunkAccess"/>
    public static Task GrantChunkAccessAsync(this LobConnection connection, string role, CancellationToken cancellationToken = default) =>
        GrantAsync(connection, role, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>
    /// Spreads the chunks evenly over databases on other servers, through postgres_fdw, and moves those that are there already.
    /// Call it again with another list to add or remove a server. It runs outside any transaction, and can be repeated if it is stopped.
    /// </summary>
    /// <param name="connection">An open PostgreSQL connection.</param>
    /// <param name="servers">From 1 to 24 connection strings, which must work both from this process and from the connection's server.</param>
    public static void SpreadChunks(this LobConnection connection, IEnumerable<string> servers) => IoMode.Result(SpreadAsync(connection, servers, IoMode.Sync));

    /// <inheritdoc cref="SpreadChunks"/>
    public static Task SpreadChunksAsync(this LobConnection connection, IEnumerable<string> servers, CancellationToken cancellationToken = default) =>
        SpreadAsync(connection, servers, IoMode.Async(cancellationToken)).AsTask();

    private static ValueTask GrantAsync(LobConnection connection, string role, IoMode io)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(role);
        return InScopeAsync(connection, wire => TenantGrant.RunAsync(wire, role, io), io);
    }

    private static async ValueTask SpreadAsync(LobConnection connection, IEnumerable<string> servers, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(servers);
        Shard[] shards = [.. servers.Select(server => new Shard(server)).OrderBy(shard => shard.Name, StringComparer.Ordinal)];
        if (shards.Length is 0 or > ShardLayout.PartCount || shards.DistinctBy(shard => shard.Name).Count() < shards.Length)
            throw new ArgumentException("Give the connection strings of 1 to 24 different databases.", nameof(servers));

        await new ChunkSpreading(shards, io).RunAsync(step => InScopeAsync(connection, step, io)).ConfigureAwait(false);
    }

    private static ValueTask InScopeAsync(LobConnection connection, Func<PgWire, ValueTask> work, IoMode io) => connection.RunInScopeAsync<PgSession>(
        session =>
        {
            session.PreferReadCommitted();
            return work(session.Wire);
        },
        io);
}
