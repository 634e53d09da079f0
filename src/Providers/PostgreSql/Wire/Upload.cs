using LobDriver.Providers;
using Npgsql;
using NpgsqlTypes;

namespace LobDriver.PostgreSql;

/// <summary>
/// Makes a statement with large parameters safe to cancel. The server ignores a cancel request while it receives a message,
/// and Npgsql breaks the connection if the request has no effect. So a last parameter turns invalid when the caller has
/// cancelled, which fails the statement on arrival, and only after it has been sent may a cancel request go out.
/// </summary>
internal sealed class Upload : IDisposable
{
    private const long LargeEnough = 4 << 20;

    // Time for the end of the message to leave the socket's buffers.
    private static readonly TimeSpan Settling = TimeSpan.FromMilliseconds(250);

    private readonly CancellationToken _caller;
    private readonly CancellationTokenSource? _afterSending;
    private CancellationTokenRegistration _registration;

    public Upload(NpgsqlBatchCommand command, long size, IoMode io)
    {
        _caller = io.CancellationToken;
        Io = io;
        if (!_caller.CanBeCanceled || size < LargeEnough)
            return;
        _afterSending = new CancellationTokenSource();
        Io = IoMode.Async(_afterSending.Token);
        command.Parameters.Add(Parameter(new Sentinel(this), NpgsqlDbType.Text));
    }

    /// <summary>The mode in which to run the statement.</summary>
    public IoMode Io { get; }

    public static NpgsqlParameter Parameter(Stream stream, NpgsqlDbType type) => new NpgsqlParameter<Stream> { TypedValue = stream, NpgsqlDbType = type };

    public async ValueTask<T> RunAsync<T>(Func<IoMode, ValueTask<T>> run)
    {
        try
        {
            return await run(Io).ConfigureAwait(false);
        }
        catch (Exception exception) when (_caller.IsCancellationRequested && exception is PostgresException or OperationCanceledException)
        {
            throw new OperationCanceledException("The statement was cancelled.", exception, _caller);
        }
    }

    public void Dispose()
    {
        _registration.Dispose();
        _afterSending?.Dispose();
    }

    private sealed class Sentinel(Upload upload) : MemoryStream([0], 0, 1, writable: false, publiclyVisible: true)
    {
        private bool _isDecided;

        public override int Read(byte[] buffer, int offset, int count)
        {
            if (!_isDecided && !upload._caller.IsCancellationRequested)
            {
                GetBuffer()[0] = (byte)'y';
                upload._registration = upload._caller.Register(() => upload._afterSending!.CancelAfter(Settling));
            }

            _isDecided = true;
            return base.Read(buffer, offset, count);
        }
    }
}
