using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Ado;

internal static class AdoCalls
{
    /// <summary>Runs a call of the ADO.NET surface after clearing the way for it. The call's own exceptions pass unchanged.</summary>
    public static async ValueTask<TResult> RunAdoAsync<TResult>(this LobConnection connection, SqlEffect effect, Func<ValueTask<TResult>> call, IoMode io, bool settle = true)
    {
        using CallGate.Pass pass = connection.Gate.Enter();
        if (connection.OpenSession is { } session)
            await ClearWayAsync(session, effect, settle, io).ConfigureAwait(false);
        return await call().ConfigureAwait(false);
    }

    private static async ValueTask ClearWayAsync(ConnectionSession session, SqlEffect effect, bool settle, IoMode io)
    {
        try
        {
            await session.BeforeCommandAsync(effect, io, settle).ConfigureAwait(false);
        }
        catch (Exception exception) when (session.Translate(exception) is { } translated)
        {
            throw translated;
        }
    }
}
