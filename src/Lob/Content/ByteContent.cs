using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The content of a Blob or Bfile, whose units are the storage's own bytes.</summary>
internal sealed class ByteContent(LobStorage storage, SpillPool spills) : LobContent<byte>
{
    public override ValueTask<long> GetLengthAsync(IoMode io) => storage.GetLengthAsync(io);

    public override ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, IoMode io) => storage.ReadAsync(offset, buffer, io);

    public override async ValueTask<UnitReader<byte>> OpenAsync(long offset, long count, bool measure, IoMode io)
    {
        VersionedReader value = await VersionedReader.OpenAsync(storage, spills, io).ConfigureAwait(false);
        var range = new RangeReader(value, offset, Positions.Overlap(offset, count, value.Length)) { ReleasesAtEnd = true };
        if (range.Length == 0)
            await value.ReleaseAsync(io).ConfigureAwait(false);
        return range;
    }

    public override async ValueTask<EditResult> ApplyAsync(Edit<byte> edit, IoMode io)
    {
        using SpillSource<byte>? staged = edit.Data.Length is null ? await SpillSource<byte>.StageAsync(edit.Data, spills, storage.MaxLength, io).ConfigureAwait(false) : null;
        LobSource<byte> data = staged ?? edit.Data;
        long length = await storage.LockAsync(io).ConfigureAwait(false);
        long offset = edit.Offset ?? length;
        long removed = Positions.Overlap(offset, edit.Remove ?? data.Length!.Value, length);
        if (edit.Removal == Removal.Erase)
            data = new FillSource<byte>(removed, 0);
        var splice = new LobSplice(length, offset, removed, data.Length!.Value);
        bool changesValue = splice.Gap > 0 ? edit.FillsGap(length, hasData: splice.Inserted > 0) : splice.Removed + splice.Inserted > 0;
        if (changesValue)
            await storage.SpliceAsync(splice, data, io).ConfigureAwait(false);
        return new EditResult(splice.Removed, splice.Inserted);
    }

    public override (long Offset, long Count) BytesNeeded(long offset, long count, bool overwrites) => overwrites ? (0, 0) : (offset, count);

    public override LobContent<byte> Over(LobStorage bytes) => new ByteContent(bytes, spills);
}
