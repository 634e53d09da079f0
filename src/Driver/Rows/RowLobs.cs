using System.Text;
using LobDriver.Lobs;
using LobDriver.Planning;
using LobDriver.Providers;
using LobDriver.Session;
using LobDriver.Values;

namespace LobDriver.Rows;

/// <summary>Makes the LOBs of the current row: locators where the row is proved, else snapshots.</summary>
internal sealed class RowLobs(ConnectionSession session, RowCursor cursor, ColumnMap columns, object? stamp)
{
    private readonly long _epoch = session.Epoch;

    private string SnapshotReason =>
        $"This LOB is a read-only snapshot, because {columns.Plan.SnapshotReason}. To write it, select the column straight from its table.";

    /// <summary>Whether a fetched value that is not NULL is less than the column's whole content.</summary>
    public bool IsPartial(int ordinal, SqlValue value) =>
        columns.IsLazy(ordinal) && value.Reference is byte[] or string && LengthOf(ordinal) > session.Options.PrefetchSize;

    public bool IsReference(int ordinal, SqlValue value) => session.Provider.Dereference(columns.Fetched[ordinal], value) is not null;

    public ValueTask<Blob> GetBlobAsync(int ordinal, SqlValue value, IoMode io)
    {
        LobColumnKind? kind = columns.Traced(ordinal)?.Column.Kind;
        bool isBytes = value.Kind == SqlValueKind.Bytes || kind == LobColumnKind.Reference || (value.Kind == SqlValueKind.Text && kind == LobColumnKind.Binary);
        if (isBytes && Locate(ordinal, asText: false) is { } storage)
            return new(Blob.Over(session, storage, PrefetchOf(ordinal, value.Reference as byte[])));
        return value.Reference switch
        {
            byte[] bytes when !IsPartial(ordinal, value) => new(Blob.Over(session, new SnapshotStorage<byte>(bytes, SnapshotReason))),
            string text when !IsPartial(ordinal, value) && isBytes => new(Blob.Over(session, new SnapshotStorage<byte>(Encoding.UTF8.GetBytes(text), SnapshotReason))),
            _ => SnapshotAsync(ordinal, value, io),
        };

        async ValueTask<Blob> SnapshotAsync(int ordinal, SqlValue value, IoMode io) =>
            Blob.Over(session, await CopyReferencedAsync(ordinal, value, nameof(Blob), io).ConfigureAwait(false));
    }

    /// <summary>Fetches the whole of a partial or referenced value.</summary>
    public async ValueTask<SqlValue> LoadAsync(int ordinal, SqlValue value, IoMode io)
    {
        LobStorage<byte> storage = Locate(ordinal, asText: value.Kind == SqlValueKind.Text)
            ?? session.Provider.Dereference(columns.Fetched[ordinal], value)
            ?? throw StorageErrors.KeylessRowGone($"column {columns.Describe(ordinal)}");
        using Blob blob = Blob.Over(session, storage);
        byte[] bytes = await blob.Locator.GetAsync(1, null, io).ConfigureAwait(false);
        return value.Kind == SqlValueKind.Text ? SqlValue.From(storage.TextEncoding.GetString(bytes)) : SqlValue.From(bytes);
    }

    private long LengthOf(int ordinal) => ValueConverter.To<long>(cursor.GetValue(columns.Ordinal(columns.Traced(ordinal)!.Length!.Value)));

    private LobStorage<byte>? Locate(int ordinal, bool asText)
    {
        if (columns.Traced(ordinal) is not { Source: RowSource source } column)
            return null;
        var identity = new SqlValue[source.Identity.Length];
        for (int i = 0; i < identity.Length; i++)
            identity[i] = cursor.GetValue(columns.Ordinal(source.Identity[i]));
        return session.Provider.Locate(source.Table, column.Column, identity, stamp, asText);
    }

    private Prefetch PrefetchOf(int ordinal, byte[]? head) => session.Options.PrefetchSize == 0 || head is null
        ? default
        : new Prefetch(columns.IsLazy(ordinal) ? LengthOf(ordinal) : head.Length, head, cursor, cursor.Visit, _epoch);

    // What a pointer refers to can change later, so a snapshot of it is a copy.
    private async ValueTask<TemporaryStorage> CopyReferencedAsync(int ordinal, SqlValue value, string wanted, IoMode io)
    {
        LobStorage<byte> storage = session.Provider.Dereference(columns.Fetched[ordinal], value)
            ?? throw ConversionException.WrongType(value).For(columns.Describe(ordinal), wanted);
        using Blob source = Blob.Over(session, storage);
        using SpillSource<byte> copy = await source.Locator.ReadingAsync(
            () => LobReads.WithRangeAsync(source.Locator, session, 0, Positions.Count(null), range => SpillSource<byte>.StageAsync(range, session.Spills, long.MaxValue, io), io),
            io).ConfigureAwait(false);
        return new TemporaryStorage(copy.Spill.Share(), storage.TextEncoding, SnapshotReason);
    }
}
