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
    private const int BufferSize = 256 << 10;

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
        Io = io.With(_afterSending.Token);
        command.Parameters.Add(Parameter(new Sentinel(this), NpgsqlDbType.Text));
    }

    /// <summary>The mode in which to run the statement.</summary>
    public IoMode Io { get; }

    // Npgsql asks for 8 KiB at a time, each of which would be a system call.
    public static NpgsqlParameter Parameter(Stream stream, NpgsqlDbType type) =>
        new NpgsqlParameter<Stream> { TypedValue = stream.Length < LargeEnough ? stream : new BufferedStream(stream, BufferSize), NpgsqlDbType = type };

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

    /// <summary>One byte, chosen as it is sent: a letter, or the NUL that no text may hold.</summary>
    private sealed class Sentinel(Upload upload) : Stream
    {
        public override bool CanRead => true;

        public override bool CanSeek => true;

        public override bool CanWrite => false;

        public override long Length => 1;

        public override long Position { get; set; }

        public override int Read(byte[] buffer, int offset, int count)
        {
            if (Position > 0 || count == 0)
                return 0;
            buffer[offset] = upload._caller.IsCancellationRequested ? default : (byte)'y';
            if (buffer[offset] != 0)
                upload._registration = upload._caller.Register(() => upload._afterSending!.CancelAfter(Settling));
            Position = 1;
            return 1;
        }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        public override void Flush()
        {
        }
    }
}
