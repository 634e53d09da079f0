using System.Runtime.CompilerServices;
using System.Text;
using LobDriver.Lobs;
using LobDriver.Planning;
using LobDriver.Providers;
using LobDriver.Rows;
using LobDriver.Session;
using LobDriver.Values;

namespace LobDriver.Cursors;

/// <summary>Makes the LOBs of the current row: locators where the row is proved, else snapshots. Values given to it are not NULL.</summary>
internal sealed class RowLobs(ConnectionSession session, RowCursor cursor, ColumnMap columns, RowIdentities? identities)
{
    private readonly IChunkEngine _chunks = session.Chunks;

    private string SnapshotReason => Snapshots.Reason(columns.Plan.SnapshotReason);

    /// <summary>Gives a fetched value. Where the database takes an empty head for NULL, the length tells them apart.</summary>
    public SqlValue ValueAt(int ordinal)
    {
        SqlValue value = cursor.GetValue(ordinal);
        if (!value.IsNull)
            return value;
        if (columns.Traced(ordinal) is not { Length: { } length } lazy || cursor.GetValue(columns.Ordinal(length)).IsNull)
            return default;
        return lazy.Column.Kind == LobColumnKind.Binary ? SqlValue.From([]) : SqlValue.From("");
    }

    /// <summary>Whether fetched text is surely the column's whole content.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsWholeText(int ordinal, string text) => !columns.IsLazy(ordinal) && !_chunks.MayBePointer(text);

    /// <summary>Whether a fetched value is only the start of the content, or tells where that is.</summary>
    public bool IsElsewhere(int ordinal, SqlValue value, bool wantsBytes)
    {
        if (IsPartial(ordinal, value))
            return true;
        if (!columns.Plan.ShowsPointers && _chunks.MayBePointer(value.Reference))
            return true;
        return wantsBytes && session.ProviderSession.Dereference(columns.Fetched[ordinal], value) is not null;
    }

    public ValueTask<Blob?> GetBlobAsync(int ordinal, SqlValue value, IoMode io)
    {
        // SQLite lets a binary column hold text, and a text column bytes.
        LobColumnKind? kind = columns.Traced(ordinal)?.Column.Kind;
        bool isBytes = value.Kind == SqlValueKind.Bytes || kind == LobColumnKind.Reference || (value.Kind == SqlValueKind.Text && kind == LobColumnKind.Binary);
        if (!isBytes || LocateContent(ordinal, value, asText: false) is not { } storage)
            return ReadOnlyLobAsync(ordinal, value, isBytes, static Blob? (host, copy) => Blob.Over(host, copy), io);
        return new(Blob.Over(session, storage, PrefetchOf(ordinal, value, value.Reference as byte[])));
    }

    public ValueTask<Clob> GetClobAsync(int ordinal, SqlValue value, IoMode io)
    {
        LobColumnKind? kind = columns.Traced(ordinal)?.Column.Kind;
        bool isText = value.Kind == SqlValueKind.Text || kind == LobColumnKind.Reference || (value.Kind == SqlValueKind.Bytes && kind is LobColumnKind.Text or LobColumnKind.LargeText);
        if (!isText || LocateContent(ordinal, value, asText: true) is not { } storage)
            return ReadOnlyLobAsync(ordinal, value, isText, static (host, copy) => Clob.Over(host, copy), io);
        byte[]? head = value.Reference is string text && text.Length <= session.Options.PrefetchSize ? storage.TextEncoding.GetBytes(text) : null;
        return new(Clob.Over(session, storage, PrefetchOf(ordinal, value, head)));
    }

    /// <summary>Fetches the first units of a partial value, and its whole length.</summary>
    public async ValueTask<(SqlValue Start, long Length)> LoadStartAsync(int ordinal, SqlValue value, bool asText, int count, IoMode io)
    {
        LobStorage storage = await StorageOfAsync(ordinal, value, asText, io).ConfigureAwait(false);
        if (!asText && storage.IsAlwaysText)
        {
            SqlValue whole = await LoadAsync(ordinal, value, asText, io).ConfigureAwait(false);
            return (whole, ((byte[])whole.Reference!).Length);
        }

        if (asText)
        {
            using Clob clob = Clob.Over(session, storage);
            return (SqlValue.From(await clob.GetTextAsync(1, count, io).ConfigureAwait(false)), await clob.Locator.GetLengthAsync(io).ConfigureAwait(false));
        }

        using Blob blob = Blob.Over(session, storage, PrefetchOf(ordinal, value, value.Reference as byte[]));
        long length = await blob.Locator.GetLengthAsync(io).ConfigureAwait(false);
        return (SqlValue.From(await blob.Locator.GetAsync(1, count, io).ConfigureAwait(false)), length);
    }

    /// <summary>Fetches the whole of a partial or referenced value.</summary>
    public async ValueTask<SqlValue> LoadAsync(int ordinal, SqlValue value, bool asText, IoMode io)
    {
        LobStorage storage = await StorageOfAsync(ordinal, value, asText, io).ConfigureAwait(false);
        using Blob blob = Blob.Over(session, storage);
        byte[] bytes = await blob.Locator.GetAsync(1, null, io).ConfigureAwait(false);
        try
        {
            if (!asText && !storage.IsAlwaysText)
                return SqlValue.From(bytes);

            SqlValue text = SqlValue.From(TextCodec.For(storage.TextEncoding).Strict.GetString(bytes));
            return asText ? text : SqlValue.From(TextConversions.ToBytes(text));
        }
        catch (DecoderFallbackException invalid)
        {
            throw TextErrors.InvalidStored(storage.Description, storage.TextEncoding, invalid.Index);
        }
    }

    public LobStorage? Locate(int ordinal, bool asText)
    {
        if (columns.Traced(ordinal) is not { Source: RowSource source, Column.Kind: not LobColumnKind.None } column)
            return null;
        var identity = new SqlValue[source.Identity.Length];
        for (int i = 0; i < identity.Length; i++)
            identity[i] = cursor.GetValue(columns.Ordinal(source.Identity[i]));
        LobStorage? storage = session.Locate(source.Table, column.Column, identities?.Share(identity) ?? identity, cursor.Stamp, asText);
        if (storage is null && IsCutShort(ordinal, ValueAt(ordinal)))
            throw StorageErrors.KeylessRowGone($"column {columns.Describe(ordinal)}");
        return storage;
    }

    private bool IsPartial(int ordinal, SqlValue value) =>
        columns.IsLazy(ordinal) && value.Reference is byte[] or string && LengthOf(ordinal) > session.Options.PrefetchSize;

    // A long value may come whole with a row that has no identity. The head of a long text is empty.
    private bool IsCutShort(int ordinal, SqlValue value) =>
        IsPartial(ordinal, value) && (value.Reference is byte[] head ? head.Length < LengthOf(ordinal) : value.Reference is "");

    private long LengthOf(int ordinal)
    {
        SqlValue length = cursor.GetValue(columns.Ordinal(columns.Traced(ordinal)!.Length!.Value));
        return length.Whole ?? ValueConverter.To<long>(length);
    }

    private bool IsChunked(int ordinal) => columns.Traced(ordinal) is { Column.ChunkedId: not null };

    /// <summary>Gives the storage in the value's row, unless the value looks like a pointer that was copied into an ordinary column.</summary>
    private LobStorage? LocateContent(int ordinal, SqlValue value, bool asText) =>
        _chunks.MayBePointer(value.Reference) && !IsChunked(ordinal) ? null : Locate(ordinal, asText);

    private async ValueTask<LobStorage> StorageOfAsync(int ordinal, SqlValue value, bool asText, IoMode io) =>
        LocateContent(ordinal, value, asText)
            ?? await _chunks.FollowAsync(value, io).ConfigureAwait(false)
            ?? session.ProviderSession.Dereference(columns.Fetched[ordinal], value)
            ?? new SnapshotStorage(TextConversions.ToBytes(value), SnapshotReason);

    private Prefetch PrefetchOf(int ordinal, SqlValue value, byte[]? head)
    {
        bool isContent = !IsChunked(ordinal) && !_chunks.MayBePointer(value.Reference);
        if (session.Options.PrefetchSize == 0 || head is null || !isContent)
            return default;
        return new Prefetch(columns.IsLazy(ordinal) ? LengthOf(ordinal) : head.Length, head, cursor);
    }

    private async ValueTask<TLob> ReadOnlyLobAsync<TLob>(int ordinal, SqlValue value, bool fits, Func<LobHost, LobStorage, TLob> over, IoMode io)
    {
        // A table's column gives a locator, which copies nothing, even if it holds only a pointer.
        bool isInTable = columns.Traced(ordinal) is not null;
        if (fits && isInTable && await _chunks.FollowAsync(value, io).ConfigureAwait(false) is { } pointedTo)
            return over(session, pointedTo);

        (string, string) names = (columns.Describe(ordinal), typeof(TLob).Name);
        return over(session, await Snapshots.TakeAsync(session, columns.Fetched[ordinal], value, fits, names, SnapshotReason, io).ConfigureAwait(false));
    }
}
