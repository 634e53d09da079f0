using System.Data.Common;
using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Session;
using LobDriver.Statements;

namespace LobDriver.Chunks;

/// <summary>Stores the values bound for chunked columns, and puts pointers in their place. It serves one scope.</summary>
internal sealed class ChunkBinding(ConnectionSession session) : IDisposable
{
    private readonly Dictionary<long, (ChunkStore Store, ChunkedLobOptions Options)?> _columns = [];
    private readonly Dictionary<ChunkStore, ChunkWriter> _writers = [];

    /// <summary>Whether a pointer is stored as it is. An ADO.NET command may be writing back one that it has read.</summary>
    public bool KeepsPointers { get; init; }

    /// <summary>Gives the bytes, text or large value in a parameter, or null if it has none.</summary>
    public static object? ContentOf(SqlValue value) => value.Reference switch
    {
        DbParameter parameter => parameter.Value is byte[] or string ? parameter.Value : null,
        TypedValue typed => typed.Text,
        byte[] or string or LobInput => value.Reference,
        _ => null,
    };

    public async ValueTask BindAsync(ChunkTarget[] targets, Memory<SqlValue> values, IoMode io)
    {
        foreach (ChunkTarget target in targets)
        {
            if (ContentOf(values.Span[target.Parameter]) is not { } content)
                continue;
            if (!_columns.TryGetValue(target.ColumnId, out var column))
                column = _columns[target.ColumnId] = await session.Chunks.ReadColumnAsync(target.Tables, target.ColumnId, writes: true, io).ConfigureAwait(false);

            // Another connection may have made the column ordinary just now.
            if (column is not var (store, options))
                continue;
            if (KeepsPointers && ChunkPointer.Parse(SqlValue.FromObject(content))?.Store == store.Id)
                continue;

            ChunkWriter writer = _writers.GetValueOrDefault(store) ?? (_writers[store] = new ChunkWriter(store));
            string pointer = (await StoreAsync(writer, new ValueHeader(target.IsText, options, null), content, io).ConfigureAwait(false)).Pointer.ToString();
            values.Span[target.Parameter] = target.IsText ? SqlValue.From(pointer) : SqlValue.From(target.Tables.PointerEncoding.GetBytes(pointer));
        }
    }

    /// <summary>Runs the statements that take the pointers, and then frees each value that reached no row.</summary>
    public async ValueTask<TResult> RunAsync<TResult>(Func<ValueTask<TResult>> statements, IoMode io)
    {
        foreach (ChunkWriter writer in _writers.Values)
            await writer.FlushAsync(io).ConfigureAwait(false);
        TResult result = await statements().ConfigureAwait(false);
        foreach (ChunkWriter writer in _writers.Values)
            await writer.ReleaseAsync(io).ConfigureAwait(false);
        return result;
    }

    public void Dispose()
    {
        foreach (ChunkWriter writer in _writers.Values)
            writer.Dispose();
    }

    private async ValueTask<ChunkedValue> StoreAsync(ChunkWriter writer, ValueHeader header, object content, IoMode io)
    {
        if (content is BoundInput input && input.StorageOn(session) is ChunkedStorage source && source.IsText == header.IsText
            && await source.HoldAsync(writer, io).ConfigureAwait(false) is { } value)
        {
            return value.Header.Options == header.Options ? value : await HeaderChange.RunAsync(writer, value, value.Header with { Options = header.Options }, io).ConfigureAwait(false);
        }

        // As in any column, text is UTF-8 when it is taken for bytes, and bytes are when they are taken for text.
        Encoding encoding = header.IsText ? Encoding.Unicode : Encoding.UTF8;
        LobSource<byte>? given = content is LobInput large ? await large.OpenAsync(encoding, allowNul: true, io).ConfigureAwait(false) : content is byte[] bytes ? new MemorySource<byte>(bytes) : null;
        using DecodingSource? decoded = header.IsText && content is byte[] or LobInput { IsText: false } ? new DecodingSource(given!, Encoding.UTF8, replace: false) : null;
        using EncodingSource? encoded = decoded is not null || given is null ? new EncodingSource(decoded ?? (LobSource<char>)new MemorySource<char>(((string)content).AsMemory()), encoding, allowNul: true) : null;
        string? contentType = ((content as BoundInput)?.StorageOn(session) as TemporaryStorage)?.ContentType;
        return await TreeBuilder.CreateAsync(writer, header with { ContentType = contentType }, encoded ?? given!, io).ConfigureAwait(false);
    }
}
