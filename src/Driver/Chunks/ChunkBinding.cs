using System.Data.Common;
using System.Text;
using LobDriver.ChunkFormat;
using LobDriver.Lobs;
using LobDriver.Parameters;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Chunks;

/// <summary>Stores the values bound for chunked columns, and puts pointers in their place. It serves one scope.</summary>
/// <param name="session">The connection.</param>
/// <param name="keepsPointers">Whether a bound pointer is stored as it is.</param>
internal sealed class ChunkBinding(ConnectionSession session, bool keepsPointers) : IDisposable
{
    private readonly Dictionary<long, ChunkColumn?> _columns = [];
    private readonly Dictionary<ChunkStore, ChunkWriter> _writers = [];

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

            // Another connection may have made the column ordinary just now.
            if (await ColumnOfAsync(target, io).ConfigureAwait(false) is not { } column)
                continue;
            if (keepsPointers && ChunkPointer.Parse(SqlValue.FromObject(content))?.Store == column.Store.Id)
                continue;

            var header = new ValueHeader(target.IsText, column.Options, null);
            ChunkedValue stored = await StoreAsync(WriterFor(column.Store), header, content, io).ConfigureAwait(false);
            string pointer = stored.Pointer.ToString();
            values.Span[target.Parameter] = target.IsText ? SqlValue.From(pointer) : SqlValue.From(target.Tables.PointerEncoding.GetBytes(pointer));
        }
    }

    /// <summary>Sends the chunks, before any statement takes the pointers.</summary>
    public async ValueTask FlushAsync(IoMode io)
    {
        foreach (ChunkWriter writer in _writers.Values)
            await writer.FlushAsync(io).ConfigureAwait(false);
    }

    /// <summary>Frees each value that reached no row, after the statements have run.</summary>
    public async ValueTask ReleaseAsync(IoMode io)
    {
        foreach (ChunkWriter writer in _writers.Values)
            await writer.ReleaseAsync(io).ConfigureAwait(false);
    }

    public void Dispose()
    {
        foreach (ChunkWriter writer in _writers.Values)
            writer.Dispose();
    }

    // As in any column, text is UTF-8 when it is taken for bytes, and bytes are when they are taken for text.
    private static async ValueTask<ChunkedValue> WriteAsync(ChunkWriter writer, ValueHeader header, object content, IoMode io)
    {
        Encoding encoding = header.IsText ? Encoding.Unicode : Encoding.UTF8;
        if (content is string text)
            return await WriteTextAsync(writer, header, new MemorySource<char>(text.AsMemory()), encoding, io).ConfigureAwait(false);

        LobSource<byte> bytes = content is LobInput input ? await input.OpenAsync(encoding, allowNul: true, io).ConfigureAwait(false) : new MemorySource<byte>((byte[])content);
        bool isInStoredForm = !header.IsText || content is LobInput { IsText: true };
        if (isInStoredForm)
            return await TreeBuilder.CreateAsync(writer, header, bytes, io).ConfigureAwait(false);
        using var decoded = new DecodingSource(bytes, Encoding.UTF8, replace: false);
        return await WriteTextAsync(writer, header, decoded, encoding, io).ConfigureAwait(false);
    }

    private static async ValueTask<ChunkedValue> WriteTextAsync(ChunkWriter writer, ValueHeader header, LobSource<char> text, Encoding encoding, IoMode io)
    {
        using var encoded = new EncodingSource(text, encoding, allowNul: true);
        return await TreeBuilder.CreateAsync(writer, header, encoded, io).ConfigureAwait(false);
    }

    private async ValueTask<ChunkColumn?> ColumnOfAsync(ChunkTarget target, IoMode io)
    {
        if (!_columns.ContainsKey(target.ColumnId))
            _columns[target.ColumnId] = await ChunkEngine.CatalogOf(session).ReadColumnAsync(target.Tables, target.ColumnId, writes: true, io).ConfigureAwait(false);
        return _columns[target.ColumnId];
    }

    private ChunkWriter WriterFor(ChunkStore store)
    {
        if (!_writers.ContainsKey(store))
            _writers[store] = new ChunkWriter(store);
        return _writers[store];
    }

    private async ValueTask<ChunkedValue> StoreAsync(ChunkWriter writer, ValueHeader header, object content, IoMode io)
    {
        LobStorage? source = (content as BoundInput)?.StorageOn(session);
        if (source is ChunkedStorage chunked && chunked.IsText == header.IsText && await chunked.HoldAsync(writer, io).ConfigureAwait(false) is { } shared)
        {
            if (shared.Header.Options == header.Options)
                return shared;
            return await HeaderChange.RunAsync(writer, shared, shared.Header with { Options = header.Options }, io).ConfigureAwait(false);
        }

        string? contentType = (source as TemporaryStorage)?.ContentType;
        return await WriteAsync(writer, header with { ContentType = contentType }, content, io).ConfigureAwait(false);
    }
}
