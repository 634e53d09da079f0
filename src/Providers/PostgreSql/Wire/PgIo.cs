using System.Data;
using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>Npgsql's calls in either I/O mode.</summary>
internal static class PgIo
{
    public static ValueTask<NpgsqlDataReader> ExecuteAsync(this NpgsqlBatch batch, CommandBehavior behavior, IoMode io) =>
        io.IsAsync ? new(batch.ExecuteReaderAsync(behavior, io.CancellationToken)) : new(ExecuteBlocking(batch, behavior, io));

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

    private static NpgsqlDataReader ExecuteBlocking(NpgsqlBatch batch, CommandBehavior behavior, IoMode io)
    {
        io.ThrowIfCancelled();
        using CancellationTokenRegistration cancellation = batch.CancelOn(io);
        return batch.ExecuteReader(behavior);
    }
}
