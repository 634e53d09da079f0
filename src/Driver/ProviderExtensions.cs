using LobDriver.Session;

namespace LobDriver.Providers;

/// <summary>Lets a provider offer calls of its own on a <see cref="LobConnection"/>.</summary>
public static class ProviderExtensions
{
    /// <summary>Runs work on the provider's session as one of the caller's commands: alone, after buffered writes, and all or nothing.</summary>
    /// <exception cref="InvalidOperationException">The connection is closed, or belongs to another provider.</exception>
    public static ValueTask RunInScopeAsync<TSession>(this LobConnection connection, Func<TSession, ValueTask> work, IoMode io)
        where TSession : ProviderSession
    {
        ArgumentNullException.ThrowIfNull(connection);
        ConnectionSession session = connection.Session;
        if (session.ProviderSession is not TSession provider)
            throw new InvalidOperationException($"This call is for another database than {connection.Inner.GetType().Name}'s.");
        return session.RunAsync(
            async () =>
            {
                await session.BeforeCommandAsync(SqlEffect.ChangesSchema, io).ConfigureAwait(false);
                await session.Writes.InScopeAsync(() => work(provider), io).ConfigureAwait(false);
            },
            io);
    }
}
