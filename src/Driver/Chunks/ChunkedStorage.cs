using System.Text;
using LobDriver.ChunkFormat;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Chunks;

/// <summary>A chunked value: the one that a row holds now, or the version that a fetched pointer names.</summary>
internal sealed class ChunkedStorage : LobStorage, IChunkedStorage
{
    private const int MaxAttempts = 8;

    private const string OutsideItsColumn =
        "This LOB is read-only, because its column is not chunked and holds only a pointer to the value. To write it, call ConvertToChunked on the column.";

    private readonly ChunkedValue? _fixed;

    public ChunkedStorage(ChunkedCell cell) => (Cell, IsText) = (cell, cell.IsText);

    public ChunkedStorage(ChunkedValue value) => (_fixed, IsText) = (value, value.Header.IsText);

    public ChunkedCell? Cell { get; }

    public override bool IsAlwaysText => IsText;

    public bool IsText { get; }

    public override string Description => Cell?.Row.Description ?? "a chunked value";

    public override string? TableName => Cell?.Row.TableName;

    public override long MaxLength => ChunkLimits.MaxValueLength;

    public override string? ReadOnlyReason => Cell is null ? OutsideItsColumn : Cell.ReadOnlyReason;

    public override int ChunkSize => ChunkLimits.ChunkSize;

    public override Encoding TextEncoding => IsText ? Encoding.Unicode : Encoding.UTF8;

    public override StorageBatch? Batch => Cell?.Row.Batch is null ? null : Cell.Catalog.Batch;

    public override bool Equals(object? obj) => obj is ChunkedStorage other && (Cell is null ? this == other : Cell.Row.Equals(other.Cell?.Row));

    public override int GetHashCode() => Cell?.Row.GetHashCode() ?? 0;

    public override bool MayAlias(LobStorage other) => Cell is not null && Cell.Row.MayAlias((other as ChunkedStorage)?.Cell?.Row ?? other);

    /// <summary>Gives the current version, or null if the row holds a plain value.</summary>
    public ValueTask<ChunkedValue?> ReadValueAsync(IoMode io) => Cell is null ? new(_fixed) : ReadCellAsync(Cell, io);

    /// <summary>Gives the current version, held by a writer; null if it is plain, or belongs to other tables.</summary>
    public async ValueTask<ChunkedValue?> HoldAsync(ChunkWriter writer, IoMode io)
    {
        for (int attempt = 0; attempt < MaxAttempts; attempt++)
        {
            if (await ReadValueAsync(io).ConfigureAwait(false) is not { } value || value.Store != writer.Store)
                return null;
            if (await writer.TryHoldAsync(value, io).ConfigureAwait(false))
                return value;
            if (Cell is null)
                throw ChunkErrors.Gone();
            if (await Cell.ReadPointerAsync(io).ConfigureAwait(false) == value.Pointer)
                throw ChunkErrors.Missing(value.Key);
        }

        throw StorageErrors.ValueChanged(Description);
    }

    public override async ValueTask<LobView> OpenViewAsync(IoMode io)
    {
        for (int attempt = 0; attempt < MaxAttempts; attempt++)
        {
            if (await ReadValueAsync(io).ConfigureAwait(false) is { } value)
                return new ChunkView(value, mode => ThrowIfReplacedAsync(value, mode));
            if (await Cell!.OpenPlainAsync(copies: false, io).ConfigureAwait(false) is { } plain)
                return plain;
        }

        throw StorageErrors.ValueChanged(Description);
    }

    public override async ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, IoMode io)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                return await base.ReadAsync(offset, buffer, io).ConfigureAwait(false);
            }
            catch (LobDriverException changed) when (changed.Code == LobErrorCode.ValueChanged && attempt < MaxAttempts)
            {
                // One call can start again with the new version.
            }
        }
    }

    public override async ValueTask<long> LockAsync(IoMode io)
    {
        await Cell!.Row.LockAsync(io).ConfigureAwait(false);
        return await GetLengthAsync(io).ConfigureAwait(false);
    }

    public override bool WritesInPlace(LobSplice splice) => true;

    public override async ValueTask SpliceAsync(LobSplice splice, LobSource<byte> data, IoMode io)
    {
        await Cell!.ChangeAsync(EditAsync, io).ConfigureAwait(false);

        async ValueTask<ChunkedValue?> EditAsync(ChunkWriter writer, ChunkedValue old)
        {
            if (old.Length != splice.OldLength)
                throw StorageErrors.ValueChanged(Description);
            return await TreeSplice.RunAsync(writer, old, splice, data, io).ConfigureAwait(false);
        }
    }

    /// <summary>Changes the options or the content type, and says whether that made a difference.</summary>
    public async ValueTask<bool> ChangeHeaderAsync(Func<ValueHeader, ValueHeader> change, IoMode io)
    {
        return await Cell!.ChangeAsync(EditAsync, io).ConfigureAwait(false) is not null;

        async ValueTask<ChunkedValue?> EditAsync(ChunkWriter writer, ChunkedValue old)
        {
            ValueHeader header = change(old.Header);
            return header == old.Header ? null : await HeaderChange.RunAsync(writer, old, header, io).ConfigureAwait(false);
        }
    }

    public async ValueTask<long?> TryShareAsync(LobStorage source, bool appends, long maxLength, IoMode io)
    {
        if (source is not ChunkedStorage other || other.IsText != IsText)
            return null;
        ChunkedValue? copy = await Cell!.ChangeAsync(ShareAsync, io).ConfigureAwait(false);
        return copy?.Length;

        async ValueTask<ChunkedValue?> ShareAsync(ChunkWriter writer, ChunkedValue old)
        {
            if (appends && old.Length > 0)
                return null;
            if (await other.HoldAsync(writer, io).ConfigureAwait(false) is not { } value)
                return null;
            bool replacesAll = value.Length >= old.Length && value.Length <= maxLength;
            if (!replacesAll || value.Header.Options != old.Header.Options)
                return null;
            return await HeaderChange.RunAsync(writer, value, old.Header, io).ConfigureAwait(false);
        }
    }

    private static async ValueTask<ChunkedValue?> ReadCellAsync(ChunkedCell cell, IoMode io)
    {
        try
        {
            return await cell.ReadAsync(io).ConfigureAwait(false);
        }
        catch (LobDriverException missing) when (missing.Code == LobErrorCode.ChunkMissing)
        {
            await ThrowIfForeignAsync(cell, io).ConfigureAwait(false);
            throw;
        }
    }

    private static async ValueTask ThrowIfForeignAsync(ChunkedCell cell, IoMode io)
    {
        if (await cell.ReadPointerAsync(io).ConfigureAwait(false) is not { } pointer)
            return;
        ChunkStore? store = await cell.Catalog.FindAsync(cell.Tables, pointer.Store, io).ConfigureAwait(false);
        if (store?.Id != pointer.Store)
            throw ForeignPointers.StoreMissing(pointer);
    }

    private async ValueTask ThrowIfReplacedAsync(ChunkedValue value, IoMode io)
    {
        if (Cell is null)
        {
            bool exists = false;
            await value.Store.Route.ReadAsync([value.Key], trail: [value.Key], (_, _) => exists = true, io).ConfigureAwait(false);
            if (!exists)
                throw ChunkErrors.Gone();
        }
        else if (await Cell.ReadPointerAsync(io).ConfigureAwait(false) != value.Pointer)
        {
            throw StorageErrors.ValueChanged(Description);
        }
    }
}
