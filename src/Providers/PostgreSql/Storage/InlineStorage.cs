using System.Buffers;
using System.Data;
using LobDriver.Providers;
using Npgsql;
using NpgsqlTypes;

namespace LobDriver.PostgreSql;

/// <summary>A bytea value, or a text value as UTF-8, in its row.</summary>
internal sealed class InlineStorage(StorageState shared, PgCell cell) : LobStorage, ICellStorage
{
    /// <summary>A gibibyte, less room for the rest of the row and of the message.</summary>
    public const int Limit = 1_073_000_000;

    // Where a read from further out starts instead, so that its offset fits the server's integers.
    private const int PastAnyValue = Limit + (512 << 10);
    private const int OtherVersion = -1;

    private bool _isCompressed;
    private bool _hasTrigger;

    public PgCell Cell => cell;

    public override string Description => cell.Description;

    public override string TableName => cell.Table.Name.Name;

    public override long MaxLength => Limit;

    public override int ChunkSize => CellSql.SliceSize;

    public override string? ReadOnlyReason => cell.ReadOnlyReason;

    public override bool RescansOnRead => _isCompressed || IsText;

    public override bool MayAlterWrites => _hasTrigger;

    public override bool AllowsNul => false;

    public override StorageBatch Batch => shared.Batch;

    private bool IsText => cell.Column.Kind != LobColumnKind.Binary;

    private int ReadAhead => shared.Context.Options.ReadAhead;

    private InlineSql Sql => cell.Column.InlineSql ??= new InlineSql(cell.Table, cell.Column, cell.Sql);

    public override bool Equals(object? obj) => obj is InlineStorage other && cell.IsSame(other.Cell);

    public override int GetHashCode() => cell.Hash();

    public override bool MayAlias(LobStorage other) => other is InlineStorage inline && cell.MayBeSame(inline.Cell);

    public override ValueTask<LobView> OpenViewAsync(IoMode io) => cell.QueryRowAsync<LobView>(
        Sql.Describe,
        reader =>
        {
            _isCompressed = reader.GetBoolean(1);
            return new View(this, reader.GetInt32(0), reader.GetString(2), RescansOnRead);
        },
        io);

    public override async ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, IoMode io) =>
        await ReadRangeAsync(offset, buffer.Length, null, done => buffer[done..], null, io).ConfigureAwait(false);

    public override ValueTask<long> LockAsync(IoMode io) => cell.QueryRowAsync<long>(
        Sql.Lock,
        reader =>
        {
            _hasTrigger = reader.GetBoolean(1);
            if (!reader.IsDBNull(2))
                RowLineages.Settle(cell.Lineage, reader.GetString(2));
            return reader.GetInt32(0);
        },
        io);

    public override bool WritesInPlace(LobSplice splice) => false;

    public override async ValueTask SpliceAsync(LobSplice splice, LobSource<byte> data, IoMode io)
    {
        using Stream staged = await shared.Context.StageAsync(data, Limit, io).ConfigureAwait(false);
        NpgsqlBatchCommand command = SpliceCommand(splice, Upload.Parameter(staged, NpgsqlDbType.Bytea));
        using var upload = new Upload(command, splice.Inserted, io);

        // The row is locked already, so the time taken is the size of the value, which no timeout should bound.
        string? newId = await upload.RunAsync(mode => shared.Wire.RunAsync(
            [command],
            async reader => await reader.ReadAsync(mode).ConfigureAwait(false) ? reader.GetString(0) : null,
            mode,
            timeout: 0)).ConfigureAwait(false);
        OnSpliced(newId);
    }

    public string ArraySql(bool locks) => locks ? Sql.LockMany : Sql.ReadMany;

    public void OnFound(uint oid)
    {
    }

    public void OnLocked(bool readsSnapshot)
    {
    }

    public NpgsqlBatchCommand? TrySpliceCommand(LobSplice splice, ReadOnlyMemory<byte> data) => SpliceCommand(splice, PgIo.Value(data));

    public void OnSpliced(string? result) =>
        cell.MovedTo(result ?? throw new LobDriverException(LobErrorCode.ConstraintViolation, $"A trigger, rule or policy ignored or disturbed the write to {Description}."));

    private NpgsqlBatchCommand SpliceCommand(LobSplice splice, NpgsqlParameter data) => cell.Command(
        splice.Offset + splice.Tail == 0 ? Sql.Replace : Sql.Splice, PgIo.Value((int)splice.OldLength), PgIo.Value((int)splice.Offset + 1), PgIo.Value((int)splice.Removed), data);

    /// <summary>Reads a range in one statement, which sees one version. Gives <see cref="OtherVersion"/> if that is not the wanted one.</summary>
    private ValueTask<int> ReadRangeAsync(long offset, int count, string? version, Func<int, Memory<byte>> target, Action<int>? onSlice, IoMode io)
    {
        int start = (int)Math.Min(offset, PastAnyValue);
        count = Math.Min(count, int.MaxValue - CellSql.SliceSize - start);
        return shared.Wire.QueryAsync(
            cell.Command(Sql.Read, PgIo.Value(start), PgIo.Value(count)),
            async reader =>
            {
                int done = 0;
                bool found = false;
                for (; await reader.ReadAsync(io).ConfigureAwait(false); found = true)
                {
                    if (await reader.GetAsync<int>(0, io).ConfigureAwait(false) != done || (found && done == 0))
                        throw cell.Gone();
                    if (!found && !await IsWantedAsync(reader, version, io).ConfigureAwait(false))
                        return OtherVersion;
                    int length = await Slices.ReadAsync(reader, 3, target(done), io).ConfigureAwait(false) ?? throw StorageErrors.ValueIsNull(Description);
                    onSlice?.Invoke(length);
                    done += length;
                }

                if (found)
                    return done;
                return version is null ? throw cell.Gone() : OtherVersion;
            },
            io,
            CommandBehavior.SequentialAccess);
    }

    private async ValueTask<bool> IsWantedAsync(NpgsqlDataReader reader, string? version, IoMode io)
    {
        _isCompressed = await reader.GetAsync<bool>(1, io).ConfigureAwait(false);
        return version is null || version == await reader.GetAsync<string>(2, io).ConfigureAwait(false);
    }

    private sealed class View(InlineStorage storage, int length, string version, bool rescans) : LobView
    {
        public override long Length => length;

        public override object Version => version;

        public override bool RescansOnRead => rescans;

        public override int ReadAhead => storage.ReadAhead;

        public override async ValueTask<bool> TryReadAsync(long offset, Memory<byte> buffer, IoMode io) =>
            await storage.ReadRangeAsync(offset, buffer.Length, version, done => buffer[done..], null, io).ConfigureAwait(false) == buffer.Length;

        public override async ValueTask<bool> TryCopyAsync(Action<ReadOnlySpan<byte>> sink, IoMode io)
        {
            byte[] slice = ArrayPool<byte>.Shared.Rent(CellSql.SliceSize);
            try
            {
                return await storage.ReadRangeAsync(0, length, version, _ => slice, count => sink(slice.AsSpan(0, count)), io).ConfigureAwait(false) == length;
            }
            finally
            {
                ArrayPool<byte>.Shared.Return(slice);
            }
        }
    }
}
