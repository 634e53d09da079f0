using System.Data.Common;
using LobDriver.Providers;

namespace LobDriver.Generic;

/// <summary>Stops any provider's command when a token is cancelled.</summary>
internal static class Cancellation
{
    private const int RepeatMilliseconds = 50;

    public static async ValueTask<T> RunAsync<T>(DbCommand command, Func<ValueTask<T>> run, IoMode io)
    {
        io.ThrowIfCancelled();

        // A provider ignores a request that comes before the statement has started, so it is repeated.
        var requests = new Timer(static state => TryCancel((DbCommand)state!), command, Timeout.Infinite, Timeout.Infinite);
        CancellationTokenRegistration stop = io.CancellationToken.UnsafeRegister(static state => ((Timer)state!).Change(0, RepeatMilliseconds), requests);
        try
        {
            return await run().ConfigureAwait(false);
        }
        catch (DbException stopped) when (io.CancellationToken.IsCancellationRequested)
        {
            throw new OperationCanceledException("The statement was cancelled.", stopped, io.CancellationToken);
        }
        finally
        {
            // A late request must not hit the next statement.
            stop.Dispose();
            ValueTask ended = requests.DisposeAsync();
            if (io.IsAsync)
                await ended.ConfigureAwait(false);
            else
                ended.AsTask().GetAwaiter().GetResult();
        }
    }

    private static void TryCancel(DbCommand command)
    {
        try
        {
            command.Cancel();
        }
        catch (Exception exception) when (exception is NotSupportedException or DbException or InvalidOperationException)
        {
            // The statement then runs to its end.
        }
    }
}
