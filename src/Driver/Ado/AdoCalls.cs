using System.Data.Common;
using System.Runtime.ExceptionServices;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Ado;

/// <summary>How calls of the ADO.NET surface enter a connection, and what they throw.</summary>
internal static class AdoCalls
{
    /// <summary>Runs a call of the provider's after clearing the way for it. The call's own exceptions pass unchanged.</summary>
    public static async ValueTask<TResult> RunAdoAsync<TResult>(this WrappedConnection connection, SqlEffect effect, Func<ValueTask<TResult>> call, IoMode io, bool settle = true)
    {
        using (connection.Gate.Enter())
        {
            if (connection.OpenSession is { } session)
                await ClearWayAsync(session, effect, settle, io).ConfigureAwait(false);
            if (!connection.Provider.Traits.ReadersShareConnection)
                return await call().ConfigureAwait(false);
        }

        // Where commands nest, a function that this one calls may run another.
        return await call().ConfigureAwait(false);
    }

    /// <summary>Waits for the driver's own work, and throws what the provider would have.</summary>
    public static async ValueTask<TResult> AsProviderAsync<TResult>(ValueTask<TResult> work)
    {
        try
        {
            return await work.ConfigureAwait(false);
        }
        catch (LobDriverException failure) when (
            failure is { Code: LobErrorCode.TypeMismatch, InnerException: not null } or { Code: < LobErrorCode.RowGone or LobErrorCode.TooLarge or LobErrorCode.InvalidText, InnerException: DbException })
        {
            ExceptionDispatchInfo.Throw(failure.InnerException);
            throw;
        }
        catch (LobDriverException failure) when (failure.Code == LobErrorCode.TypeMismatch)
        {
            throw failure.SqlState == "22003" ? new OverflowException(failure.Message, failure) : new InvalidCastException(failure.Message, failure);
        }
    }

    /// <summary>Gives the provider's object, or else the wrapper itself, as a type.</summary>
    public static T Unwrap<T>(object inner, object wrapper)
        where T : class =>
        inner as T ?? wrapper as T ?? throw new InvalidCastException($"This {wrapper.GetType().Name} wraps a {inner.GetType().Name}, not a {typeof(T).Name}.");

    private static async ValueTask ClearWayAsync(ConnectionSession session, SqlEffect effect, bool settle, IoMode io)
    {
        try
        {
            await session.BeforeCommandAsync(effect, io, settle).ConfigureAwait(false);
        }
        catch (Exception exception) when (session.Translate(exception) is { } translated)
        {
            // It is a LOB's write that has failed, not the caller's command.
            throw translated;
        }
    }
}
