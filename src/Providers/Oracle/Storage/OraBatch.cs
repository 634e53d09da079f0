using System.Runtime.InteropServices;
using System.Text;
using Oracle.ManagedDataAccess.Types;

namespace LobDriver.Oracle;

/// <summary>Reads and changes stored LOBs by one block for each column, which array binding runs for many rows in one round trip.</summary>
internal sealed class OraBatch(OraWire wire) : StorageBatch
{
    // Each row's data may take 32 KiB of memory.
    private const int MaxRows = 1000;

    public async ValueTask<(int Count, long? Length)> ReadOneAsync(NativeStorage storage, long offset, Memory<byte> buffer, bool locks, IoMode io)
    {
        var read = new SingleRead(storage, offset, buffer);
        await ReadAsync([read], locks, io).ConfigureAwait(false);
        return read.Result;
    }

    public override async ValueTask ReadAsync(IReadOnlyList<StorageRead> reads, bool locks, IoMode io)
    {
        ILookup<bool, StorageRead> byBlock = reads.ToLookup(read => locks || ShortRange(read).Count > 0 || read.Count == 0);
        foreach (StorageRead read in byBlock[false])
            read.Complete(await ((NativeStorage)read.Storage).ReadThroughViewAsync(read.Offset, read.GetBuffer(), io).ConfigureAwait(false), null);
        IEnumerable<(StorageRead, NativeStorage, Bind[])> calls = byBlock[true].Select(read => (read, (NativeStorage)read.Storage, (Bind[])[Bind.Number(ShortRange(read).Count), Bind.Number(ShortRange(read).Position)]));
        foreach ((List<StorageRead> group, BindArrays arrays) in Group(calls))
            await ReadGroupAsync(group, arrays, locks, io).ConfigureAwait(false);
    }

    public override async ValueTask SpliceAsync(IReadOnlyList<StorageWrite> writes, IoMode io)
    {
        List<(NativeStorage, NativeStorage, Bind[])> calls = [];
        foreach ((LobStorage target, LobSplice splice, LobSource<byte> data) in writes)
        {
            var storage = (NativeStorage)target;
            var steps = SpliceSteps.Of(splice, storage.Column.UnitSize);
            Bind[] arguments = [Bind.Number(steps.TailPosition), Bind.Number(steps.Tail), Bind.Number(steps.Keep), Bind.Number(steps.Position), Bind.Number(steps.Amount)];
            if (steps.Amount <= storage.MaxShortUnits)
                calls.Add((storage, storage, [.. arguments, await ShortDataAsync(storage, splice, data, io).ConfigureAwait(false)]));
            else
                await SpliceFromLobAsync(storage, arguments, data, io).ConfigureAwait(false);
        }

        foreach ((List<NativeStorage> group, BindArrays arrays) in Group(calls))
        {
            using OracleCommand command = wire.Command(group[0].Sql.Splice(fromLob: false));
            arrays.AddTo(command, Binding.NameOf);
            await wire.ExecuteAsync(command, io).ConfigureAwait(false);
        }
    }

    /// <summary>The units of a read, or none if they are too many for a block.</summary>
    private static UnitRange ShortRange(StorageRead read)
    {
        var storage = (NativeStorage)read.Storage;
        var range = UnitRange.Covering(read.Offset, read.Count, storage.Column.UnitSize);
        return range.Count <= storage.MaxShortUnits ? range : default;
    }

    private static IEnumerable<(List<T> Group, BindArrays Arrays)> Group<T>(IEnumerable<(T Item, NativeStorage Storage, Bind[] Arguments)> calls)
    {
        foreach (var column in calls.GroupBy(call => call.Storage.Column))
        {
            (List<T> Group, BindArrays Arrays)? open = null;
            foreach ((T item, NativeStorage storage, Bind[] arguments) in column)
            {
                Bind[] row = [.. storage.Row, .. arguments];
                if (open is not { Arrays: { Count: < MaxRows } arrays } || !arrays.TryAdd(row))
                {
                    if (open is { } full)
                        yield return full;
                    open = ([], new BindArrays(row.Length));
                    open.Value.Arrays.TryAdd(row);
                }

                open.Value.Group.Add(item);
            }

            yield return open!.Value;
        }
    }

    private static async ValueTask<Bind> ShortDataAsync(NativeStorage storage, LobSplice splice, LobSource<byte> data, IoMode io)
    {
        if (SpliceSteps.OnlyGrows(splice))
            return new Bind(storage.ShortType, storage.IsText ? " " : new byte[1]);
        byte[] bytes = new byte[splice.Inserted];
        await data.ReadAsync(bytes, io).ConfigureAwait(false);
        storage.CharacterSet?.ThrowUnlessHeld(MemoryMarshal.Cast<byte, char>(bytes), 0);
        if (bytes.Length == 0)
            return new Bind(storage.ShortType, null);
        return new Bind(storage.ShortType, storage.IsText ? Encoding.Unicode.GetString(bytes) : bytes);
    }

    private static object? ElementOf(OracleParameter output, int row) => output.Value is Array values and not byte[]? values.GetValue(row) : output.Value;

    /// <summary>Copies a read's part of the data, and gives the count; null if the data is not whole.</summary>
    private static int? TryDeliver(StorageRead read, object? data, long length)
    {
        int unitSize = ((NativeStorage)read.Storage).Column.UnitSize;
        int count = (int)Math.Clamp(length - read.Offset, 0, read.Count);
        UnitRange range = ShortRange(read).Within(length / unitSize);
        ReadOnlySpan<byte> bytes = data is string text ? MemoryMarshal.AsBytes(text.AsSpan()) : data as byte[];
        if (count == 0)
            return 0;
        if (range.Count == 0 || bytes.Length != range.Count * unitSize || (data is string units && !range.Proves(range, units, length / unitSize)))
            return null;
        bytes.Slice((int)(read.Offset % unitSize), count).CopyTo(read.GetBuffer().Span);
        return count;
    }

    private async ValueTask ReadGroupAsync(List<StorageRead> reads, BindArrays arrays, bool locks, IoMode io)
    {
        var first = (NativeStorage)reads[0].Storage;

        // Waiting for the lock then ends as Locked, rather than as a statement that took too long.
        int wait = wire.Connection.CommandTimeout;
        string locking = (locks, wait) switch
        {
            (false, _) => "",
            (true, > 0) => FormattableString.Invariant($"FOR UPDATE WAIT {wait}"),
            _ => "FOR UPDATE",
        };
        using OracleCommand command = wire.Command(first.Sql.Read(locking));
        command.CommandTimeout = locks ? 0 : command.CommandTimeout;
        arrays.AddTo(command, Binding.NameOf);
        int[] sizes = [.. reads.Select(read => Math.Max(1, ShortRange(read).Count * (first.IsText ? 4 : 1)))];
        OracleParameter lengths = command.Parameters.Add(Bind.Output(CellSql.Length, OracleDbType.Decimal));
        OracleParameter data = command.Parameters.Add(Bind.Output(CellSql.Data, first.ShortType, sizes.Max()));
        if (arrays.Count > 1)
            data.ArrayBindSize = sizes;
        await wire.ExecuteAsync(command, io).ConfigureAwait(false);

        foreach ((int i, StorageRead read) in reads.Index())
        {
            var storage = (NativeStorage)read.Storage;
            long length = storage.ToBytes(((OracleDecimal)ElementOf(lengths, i)!).ToInt64());
            int count = TryDeliver(read, OraValues.Take(ElementOf(data, i), first.ShortType).Reference, length)
                ?? await storage.ReadThroughViewAsync(read.Offset, read.GetBuffer(), io).ConfigureAwait(false);
            read.Complete(count, locks || read is SingleRead ? length : null);
        }
    }

    private async ValueTask SpliceFromLobAsync(NativeStorage storage, Bind[] arguments, LobSource<byte> data, IoMode io)
    {
        var lobs = new TemporaryLobs(wire);
        try
        {
            Bind[] values = [.. storage.Row, .. arguments, await lobs.UploadAsync(data, storage.Column.Type!.Value, storage.CharacterSet, io).ConfigureAwait(false)];
            using OracleCommand command = wire.Command(storage.Sql.Splice(fromLob: true), values.Select((value, i) => value.ToParameter(Binding.NameOf(i))));

            // The time grows with the value, so only the caller's token ends it.
            command.CommandTimeout = 0;
            await wire.ExecuteAsync(command, io).ConfigureAwait(false);
        }
        finally
        {
            await lobs.FreeAsync(io.Uncancellable).ConfigureAwait(false);
        }
    }

    private sealed class SingleRead(LobStorage storage, long offset, Memory<byte> buffer) : StorageRead(storage, offset, buffer.Length)
    {
        public (int Count, long? Length) Result { get; private set; }

        public override Memory<byte> GetBuffer() => buffer;

        public override void Complete(int count, long? lockedLength) => Result = (count, lockedLength);
    }
}
