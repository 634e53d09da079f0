using System.Data.Common;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Session;

internal sealed class SessionContext(ConnectionSession session, bool openedByDriver) : ProviderContext
{
    public override LobOptions Options => session.Options;

    public override DbTransaction? Transaction => session.Transaction;

    public override bool OpenedByDriver => openedByDriver;

    public override long SchemaEpoch => session.SchemaEpoch;

    public override TableCache Tables => session.Home.Tables;

    public override void Warn(LobWarning warning) => session.Warnings?.Add(warning);

    public override void NoteRoundTrip() => session.Telemetry.NoteRoundTrip();

    public override void NoteLoadedWhole(long bytes, string reason) => session.Telemetry.NoteLoadedWhole(bytes, reason);

    public override Stream CreateSpill() => new SpillStream(session.Spills.Create());

    public override ValueTask DrainReadersAsync(IoMode io) => session.DrainAsync(io);

    public override async ValueTask<Stream> StageAsync(LobSource<byte> source, long limit, IoMode io)
    {
        if (source.Length > limit)
            throw StorageErrors.TooLarge("the column", limit);
        if (source.TryGetMemory(out ReadOnlyMemory<byte> memory))
            return new BorrowedStream(memory);
        if (source is StreamSource { Direct: { } direct })
            return new BorrowedStream(direct);
        using SpillSource<byte> staged = await SpillSource<byte>.StageAsync(source, session.Spills, limit, io).ConfigureAwait(false);
        return new SpillStream(staged.Spill.Share());
    }
}
