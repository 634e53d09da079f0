using LobDriver.ChunkFormat;
using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Chunks;

/// <summary>
/// A chunked column of one row, reached through the provider's storage of that column, whose content is the pointer.
/// SQL that the driver cannot see through may have put a plain value there instead.
/// </summary>
internal sealed class ChunkedCell(ConnectionSession session, ChunkTables tables, TableInfo table, long columnId, bool isText, LobStorage row)
{
    private const int MaxAttempts = 8;

    public LobStorage Row => row;

    public bool IsText => isText;

    public ChunkTables Tables => tables;

    public ChunkCatalog Catalog => ChunkEngine.CatalogOf(session);

    public string? ReadOnlyReason => tables.WhyRowsEscape(table);

    /// <summary>Gives the value that the row points to, or null if it holds a plain one.</summary>
    public async ValueTask<ChunkedValue?> ReadAsync(IoMode io)
    {
        ChunkPointer? lost = null;
        for (int attempt = 0; attempt < MaxAttempts; attempt++)
        {
            if (await ReadPointerAsync(io).ConfigureAwait(false) is not { } pointer)
                return null;
            if (await LoadAsync([pointer], io).ConfigureAwait(false) is [{ } value])
                return value.Header.IsText == isText ? value : throw OtherKind();

            // A writer may have got in between.
            if (pointer == lost)
                throw ChunkErrors.Missing(pointer.Root);
            lost = pointer;
        }

        throw StorageErrors.ValueChanged(row.Description);
    }

    public async ValueTask<ChunkedValue?[]> LoadAsync(IReadOnlyList<ChunkPointer> pointers, IoMode io)
    {
        ChunkStore store = await Catalog.GetAsync(tables, pointers[0].Store, io).ConfigureAwait(false);
        return await store.LoadAsync([.. pointers.Select(pointer => pointer.Root)], io).ConfigureAwait(false);
    }

    public async ValueTask<ChunkPointer?> ReadPointerAsync(IoMode io)
    {
        byte[] bytes = new byte[ChunkPointer.MaxBytes + 1];
        int count = await row.ReadAsync(0, bytes, io).ConfigureAwait(false);
        return ChunkPointer.Parse(bytes.AsSpan(0, count));
    }

    /// <summary>Opens a plain value, with text as UTF-16. Gives null if the row has a pointer by now.</summary>
    public async ValueTask<LobView?> OpenPlainAsync(bool copies, IoMode io)
    {
        await Catalog.GetAsync(tables, null, io).ConfigureAwait(false);
        LobView view = await row.OpenViewAsync(io).ConfigureAwait(false);
        if (!copies && !isText && view.Length is not (ChunkPointer.Length or ChunkPointer.MaxBytes))
            return view;
        try
        {
            using Spill bytes = session.Spills.Create();
            if (!await view.TryCopyAsync(bytes.Append, io).ConfigureAwait(false) || ChunkPointer.Parse(bytes) is not null)
                return null;
            if (!isText)
                return new SpillView(bytes.Share(), view.Version);
            using var text = new DecodingSource(new SpillRange<byte>(bytes, 0, bytes.Length), row.TextEncoding, replace: false);
            return new SpillView((await SpillSource<char>.StageAsync(text, session.Spills, long.MaxValue, io).ConfigureAwait(false)).Spill, view.Version);
        }
        finally
        {
            await view.CloseAsync(io.Uncancellable).ConfigureAwait(false);
        }
    }

    /// <summary>Locks the row, and points it to what an edit makes of its value. A plain value goes into chunks first. An edit that gives null changes nothing.</summary>
    public async ValueTask<ChunkedValue?> ChangeAsync(Func<ChunkWriter, ChunkedValue, ValueTask<ChunkedValue?>> edit, IoMode io)
    {
        long length = await row.LockAsync(io).ConfigureAwait(false);
        ChunkedValue? stored = await ReadAsync(io).ConfigureAwait(false);
        ChunkColumn column = stored is null ? await ReadColumnAsync(io).ConfigureAwait(false) : new ChunkColumn(stored.Store, stored.Header.Options);
        using var writer = new ChunkWriter(column.Store);
        ChunkedValue old = stored ?? await ImportAsync(writer, column.Options, io).ConfigureAwait(false);
        ChunkedValue? edited = await edit(writer, old).ConfigureAwait(false);
        ChunkedValue latest = edited ?? old;
        if (latest != stored)
        {
            await writer.FlushAsync(io).ConfigureAwait(false);
            StorageWrite write = Repoint(length, latest);
            await row.SpliceAsync(write.Splice, write.Data, io).ConfigureAwait(false);
        }

        await writer.ReleaseAsync(io).ConfigureAwait(false);
        return edited;
    }

    /// <summary>Gives the change that makes the row, which holds this many bytes, point to a value.</summary>
    public StorageWrite Repoint(long length, ChunkedValue value)
    {
        byte[] pointer = row.TextEncoding.GetBytes(value.Pointer.ToString());
        return new StorageWrite(row, new LobSplice(length, 0, length, pointer.Length), new MemorySource<byte>(pointer));
    }

    private LobDriverException OtherKind() => new(LobErrorCode.TypeMismatch, $"{row.Description} points to a value of the other kind, bytes or text. Replace it.");

    private async ValueTask<ChunkColumn> ReadColumnAsync(IoMode io) =>
        await Catalog.ReadColumnAsync(tables, columnId, writes: true, io).ConfigureAwait(false)
            ?? throw new LobDriverException(LobErrorCode.RowGone, $"The column {row.Description} is no longer chunked. Select it again.");

    private async ValueTask<ChunkedValue> ImportAsync(ChunkWriter writer, ChunkedLobOptions options, IoMode io)
    {
        LobView plain = await OpenPlainAsync(copies: true, io).ConfigureAwait(false) ?? throw StorageErrors.ValueChanged(row.Description);
        try
        {
            ChunkedValue value = await TreeBuilder.CreateAsync(writer, new ValueHeader(isText, options, null), new ViewSource(plain, row.Description), io).ConfigureAwait(false);
            await writer.FlushAsync(io).ConfigureAwait(false);
            return value;
        }
        finally
        {
            await plain.CloseAsync(io).ConfigureAwait(false);
        }
    }
}
