using System.Data;
using System.Diagnostics;
using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>Npgsql's calls in either I/O mode.</summary>
internal static class PgIo
{
    // The server ignores a cancel request until it is running the command, and Npgsql sends only one.
    private static readonly TimeSpan TimeToStart = TimeSpan.FromMilliseconds(100);

    public static async ValueTask<NpgsqlDataReader> ExecuteAsync(this NpgsqlBatch batch, CommandBehavior behavior, IoMode io)
    {
        io.ThrowIfCancelled();
        long start = Stopwatch.GetTimestamp();
        using var onceStarted = new CancellationTokenSource();
        using CancellationTokenRegistration request = io.CancellationToken.UnsafeRegister(
            _ => onceStarted.CancelAfter(TimeToStart - Stopwatch.GetElapsedTime(start) is { Ticks: > 0 } left ? left : TimeSpan.Zero), null);
        using CancellationTokenRegistration cancellation = batch.CancelOn(io.With(onceStarted.Token));
        try
        {
            return io.IsAsync ? await batch.ExecuteReaderAsync(behavior, onceStarted.Token).ConfigureAwait(false) : batch.ExecuteReader(behavior);
        }
        catch (OperationCanceledException stopped) when (io.CancellationToken.IsCancellationRequested)
        {
            throw new OperationCanceledException(stopped.Message, stopped.InnerException, io.CancellationToken);
        }
    }

    /// <summary>Lets a token stop the batch while a blocking call waits, as Npgsql does by itself for an asynchronous one.</summary>
    public static CancellationTokenRegistration CancelOn(this NpgsqlBatch batch, IoMode io) =>
        io.IsAsync ? default : io.CancellationToken.UnsafeRegister(static state => ((NpgsqlBatch)state!).Cancel(), batch);

    public static ValueTask<bool> ReadAsync(this NpgsqlDataReader reader, IoMode io) => io.IsAsync ? new(reader.ReadAsync(io.CancellationToken)) : new(reader.Read());

    public static ValueTask<bool> NextResultAsync(this NpgsqlDataReader reader, IoMode io) =>
        io.IsAsync ? new(reader.NextResultAsync(io.CancellationToken)) : new(reader.NextResult());

    /// <summary>Reads a column, which under sequential access may wait for the network.</summary>
    public static ValueTask<T> GetAsync<T>(this NpgsqlDataReader reader, int ordinal, IoMode io) =>
        io.IsAsync ? new(reader.GetFieldValueAsync<T>(ordinal, CancellationToken.None)) : new(reader.GetFieldValue<T>(ordinal));

    public static NpgsqlBatchCommand Command(string sql, params ReadOnlySpan<NpgsqlParameter> parameters)
    {
        var command = new NpgsqlBatchCommand(sql);
        foreach (NpgsqlParameter parameter in parameters)
            command.Parameters.Add(parameter);

        // Without a positional parameter Npgsql would cut the text at its semicolons.
        if (parameters.IsEmpty && sql.Contains(';'))
            command.Parameters.Add(Value(0));
        return command;
    }

    public static NpgsqlParameter Value<T>(T value) => new NpgsqlParameter<T> { TypedValue = value };

    public static NpgsqlParameter Oid(uint oid) => new NpgsqlParameter<uint> { TypedValue = oid, NpgsqlDbType = NpgsqlTypes.NpgsqlDbType.Oid };
}
