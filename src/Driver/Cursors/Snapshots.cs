using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Session;
using LobDriver.Values;

namespace LobDriver.Cursors;

/// <summary>Makes LOBs of fetched values that have no provable row.</summary>
internal static class Snapshots
{
    public static string Reason(string cause, string remedy = "select the column straight from its table") =>
        $"This LOB is a read-only snapshot, because {cause}. To write it, {remedy}.";

    /// <param name="session">The connection.</param>
    /// <param name="column">The value's column.</param>
    /// <param name="value">The value, which is not NULL.</param>
    /// <param name="fits">Whether bytes or text in it are of the kind wanted.</param>
    /// <param name="names">The column and the type wanted, for messages.</param>
    /// <param name="reason">Why the LOB cannot be written.</param>
    /// <param name="io">The I/O mode.</param>
    public static async ValueTask<LobStorage> TakeAsync(ConnectionSession session, ResultColumn column, SqlValue value, bool fits, (string Column, string Type) names, string reason, IoMode io)
    {
        if (fits && await session.Chunks.FollowAsync(value, io).ConfigureAwait(false) is { } chunked)
            return await CopyAsync(session, chunked, reason, io).ConfigureAwait(false);

        if (fits && value.Reference is byte[] or string)
        {
            byte[] bytes = TextConversions.ToBytes(value);
            session.Telemetry.NoteLoadedWhole(bytes.Length, "it came with its row, as a snapshot");
            return new SnapshotStorage(bytes, reason);
        }

        LobStorage storage = session.ProviderSession.Dereference(column, value) ?? throw ConversionException.WrongType(value).For(names.Column, names.Type);
        return await CopyAsync(session, storage, reason, io).ConfigureAwait(false);
    }

    /// <summary>The same for a value that comes as a stream, and so need never be in memory whole.</summary>
    public static async ValueTask<LobStorage> TakeAsync<T>(ConnectionSession session, LobSource<T> source, string reason, IoMode io)
        where T : unmanaged
    {
        using SpillSource<T> staged = await SpillSource<T>.StageAsync(source, session.Spills, long.MaxValue, io).ConfigureAwait(false);
        if (await session.Chunks.FollowAsync(staged.Spill, io).ConfigureAwait(false) is { } chunked)
            return await CopyAsync(session, chunked, reason, io).ConfigureAwait(false);
        return new TemporaryStorage(staged.Spill.Share(), null, reason);
    }

    /// <summary>What a pointer refers to can change later, so a snapshot of it is a copy.</summary>
    private static async ValueTask<LobStorage> CopyAsync(ConnectionSession session, LobStorage storage, string reason, IoMode io)
    {
        using Blob source = Blob.Over(session, storage);
        using SpillSource<byte> copy = await source.Locator.ReadingAsync(
            () => LobReads.WithRangeAsync(source.Locator, session, 0, Positions.Count(null), range => SpillSource<byte>.StageAsync(range, session.Spills, long.MaxValue, io), io), io).ConfigureAwait(false);
        return new TemporaryStorage(copy.Spill.Share(), storage.TextEncoding, reason);
    }

    public static Bfile BfileOf(ConnectionSession session, SqlValue value, string column) =>
        value.Reference is string text && BfileName.Parse(text) is { } name ? Bfile.Over(session, name) : throw ConversionException.Malformed().For(column, nameof(Bfile));
}
