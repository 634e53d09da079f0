using System.Data;
using System.Data.Common;

namespace LobDriver.Benchmarks;

/// <summary>Picks a call or its Async twin, so that each way is written once for both modes.</summary>
internal readonly record struct Io(bool IsAsync)
{
    public static Io Sync => new(IsAsync: false);

    public static IReadOnlyList<Io> Modes { get; } = [Sync, new(IsAsync: true)];

    public string Name => IsAsync ? "async" : "sync";

    public ValueTask<int> Read(Stream stream, Memory<byte> buffer) => IsAsync ? stream.ReadAsync(buffer) : new(stream.Read(buffer.Span));

    /// <summary>Reads until the buffer is full or the stream ends.</summary>
    public ValueTask<int> Fill(Stream stream, Memory<byte> buffer) => IsAsync
        ? stream.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false)
        : new(stream.ReadAtLeast(buffer.Span, buffer.Length, throwOnEndOfStream: false));

    public ValueTask Write(Stream stream, ReadOnlyMemory<byte> bytes)
    {
        if (IsAsync)
            return stream.WriteAsync(bytes);
        stream.Write(bytes.Span);
        return default;
    }

    public async ValueTask<DbDataReader> Query(DbCommand command, CommandBehavior behavior = CommandBehavior.Default) =>
        IsAsync ? await command.ExecuteReaderAsync(behavior) : command.ExecuteReader(behavior);

    public async ValueTask<object?> Scalar(DbCommand command) => IsAsync ? await command.ExecuteScalarAsync() : command.ExecuteScalar();

    public async ValueTask<int> Execute(DbCommand command) => IsAsync ? await command.ExecuteNonQueryAsync() : command.ExecuteNonQuery();

    public ValueTask<bool> Next(DbDataReader reader) => IsAsync ? new(reader.ReadAsync()) : new(reader.Read());

    public async Task InTransaction(DbConnection connection, Func<Task> work)
    {
        using DbTransaction transaction = IsAsync ? await connection.BeginTransactionAsync() : connection.BeginTransaction();
        await work();
        if (IsAsync)
            await transaction.CommitAsync();
        else
            transaction.Commit();
    }

    /// <summary>For <c>await using</c>: disposes the resource in this mode.</summary>
    public Scope<T> Own<T>(T resource)
        where T : IDisposable, IAsyncDisposable => new(resource, IsAsync);

    public Scope<T> Own<T>(T resource, out T owned)
        where T : IDisposable, IAsyncDisposable => Own(owned = resource);

    internal readonly struct Scope<T>(T resource, bool isAsync) : IAsyncDisposable
        where T : IDisposable, IAsyncDisposable
    {
        public ValueTask DisposeAsync()
        {
            if (isAsync)
                return resource.DisposeAsync();
            resource.Dispose();
            return default;
        }
    }
}
