using System.Data;
using LobDriver.Providers;
using Npgsql;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>A large object: the one that a row holds now, or one given by its OID.</summary>
internal sealed class LargeObjectStorage : PositionalStorage, ICellStorage
{
    /// <summary>2^31 pages of 2 KiB, less one.</summary>
    public const long Limit = (long)int.MaxValue * PageSize;

    public const int PageSize = 2048;
    public const int ReadMode = 0x40000;
    public const int WriteMode = 0x20000;
    private const int MaxMovedAtOnce = 16 << 20;

    private readonly StorageState _shared;
    private readonly PgCell? _cell;
    private uint? _oid;
    private long _foundIn = -1;
    private long _lockedIn = -1;
    private bool _readsSnapshot;

    public LargeObjectStorage(StorageState shared, PgCell cell)
    {
        _shared = shared;
        _cell = cell;
    }

    public LargeObjectStorage(StorageState shared, uint oid)
    {
        _shared = shared;
        _oid = oid;
    }

    public PgCell Cell => _cell!;

    public override StorageBatch? Batch => _cell is null ? null : _shared.Batch;

    public override string Description => _cell?.Description ?? "a large object";

    public override string? TableName => _cell?.Table.Name.Name;

    public override long MaxLength => Limit;

    public override int ChunkSize => PageSize;

    public override int WriteSize => _shared.Context.Options.WriteSize;

    public override string? ReadOnlyReason => _cell?.ReadOnlyReason;

    // A row's changes and locks show in xmin and xmax. A locker that may still be running has yet to show its writes.
    private string RowVersion => _cell is null ? "''" : """
        pg_catalog.concat_ws(':', t.xmin, t.xmax, CASE WHEN pg_catalog.age(t.xmax) <= pg_catalog.age(pg_catalog.pg_snapshot_xmin(pg_catalog.pg_current_snapshot())::xid)
          THEN pg_catalog.pg_current_snapshot() END)
        """;

    private uint? CurrentOid => _cell is null || _foundIn == _shared.Wire.Epoch ? _oid : null;

    private string Value => _cell?.Sql.Value ?? "$1";

    private string From => _cell?.Sql.From ?? "";

    /// <summary>Measures and closes a descriptor.</summary>
    public static string LengthOf(string descriptor) => $"pg_catalog.lo_lseek64({descriptor}, 0, 2) + pg_catalog.lo_close({descriptor})";

    /// <summary>Stores a source as a new large object, inside a scope.</summary>
    public static async ValueTask<uint> CreateAsync(StorageState shared, LobSource<byte> data, IoMode io)
    {
        if (data.Length > Limit)
            throw StorageErrors.TooLarge("a large object", Limit);
        uint oid = await shared.Wire.ScalarAsync<uint>(new NpgsqlBatchCommand("SELECT pg_catalog.lo_create(0)"), io).ConfigureAwait(false);
        await new LargeObjectStorage(shared, oid).WriteAllAsync(0, data, io).ConfigureAwait(false);
        return oid;
    }

    public static async ValueTask<T> MissingIsGoneAsync<T>(ValueTask<T> query, string description)
    {
        try
        {
            return await query.ConfigureAwait(false);
        }
        catch (PostgresException exception) when (exception.SqlState == PostgresErrorCodes.UndefinedObject)
        {
            throw new LobDriverException(LobErrorCode.ValueGone, $"The OID of {description} leads nowhere: its large object has been unlinked, or it never was one.", exception);
        }
    }

    public override bool Equals(object? obj) => obj is LargeObjectStorage other && (_cell is null || other._cell is null ? this == other : _cell.IsSame(other._cell));

    public override int GetHashCode() => _cell?.Hash() ?? 0;

    // Plain SQL can put one object into several rows, and a row's object is not known until it has been looked up.
    public override bool MayAlias(LobStorage other) =>
        other is LargeObjectStorage that && (CurrentOid is null || that.CurrentOid is null || CurrentOid == that.CurrentOid);

    public override ValueTask<long> GetLengthAsync(IoMode io) => MeasureAsync("", io);

    public override async ValueTask<long> LockAsync(IoMode io)
    {
        long length = await MeasureAsync("FOR NO KEY UPDATE", io).ConfigureAwait(false);
        _lockedIn = _shared.Wire.Epoch;
        return length;
    }

    public override async ValueTask<LobView> OpenViewAsync(IoMode io)
    {
        string sql = Invariant($"""
            SELECT r.oid, r.fd, pg_catalog.lo_lseek64(r.fd, 0, 2), pg_catalog.pg_current_snapshot()::text, r.version
            FROM (SELECT {Value} AS oid, pg_catalog.lo_open({Value}, {ReadMode}) AS fd, {RowVersion} AS version {From} OFFSET 0) r
            """);
        return await _shared.Descriptors.OpenAsync(() => QueryRowAsync(sql, CreateView, io), io).ConfigureAwait(false);
    }

    public override async ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, IoMode io)
    {
        int count = (int)Math.Clamp(Limit - offset, 0, buffer.Length);
        (string at, string size) = _cell is null ? ("$2", "$3") : (_cell.Sql.Argument(1), _cell.Sql.Argument(2));
        string sql = Invariant($"""
            SELECT pg_catalog.lo_get(r.oid, {at} + i, least({CellSql.SliceSize}, {size} - i)::int4)
            FROM (SELECT {Value} AS oid, {size} AS size {From} LIMIT 1) r, pg_catalog.generate_series(0, greatest(r.size - 1, 0), {CellSql.SliceSize}) i
            """);
        return await MissingIsGoneAsync(_shared.Wire.QueryAsync(
            Command(sql, PgIo.Value(Math.Min(offset, Limit)), PgIo.Value<long>(count)),
            async reader =>
            {
                int? done = null;
                while (await reader.ReadAsync(io).ConfigureAwait(false))
                {
                    int start = done ?? 0;
                    int length = await Slices.ReadAsync(reader, 0, buffer[start..], io).ConfigureAwait(false) ?? throw StorageErrors.ValueIsNull(Description);
                    done = start + length;
                }

                return done ?? throw _cell!.Gone();
            },
            io,
            CommandBehavior.SequentialAccess)).ConfigureAwait(false);
    }

    public override async ValueTask SpliceAsync(LobSplice splice, LobSource<byte> data, IoMode io)
    {
        if (_readsSnapshot)
            await SnapshotCheck.ThrowIfOutdatedAsync(_shared.Wire, _oid!.Value, splice, Description, io).ConfigureAwait(false);
        await base.SpliceAsync(splice, data, io).ConfigureAwait(false);
    }

    public string ArraySql(bool locks) => locks
        ? Invariant($"""
            SELECT r.request, r.oid, pg_catalog.loread(fd, r.size), {LengthOf("fd")}, {SnapshotCheck.IsNeeded}
            FROM (SELECT u.request, u.size, {Value} AS oid {Cell.Sql.FromMany} FOR NO KEY UPDATE OF t) r LEFT JOIN pg_catalog.lo_open(r.oid, {WriteMode}) fd ON true
            """)
        : $"SELECT u.request, {Value}, pg_catalog.lo_get({Value}, u.start, u.size) {Cell.Sql.FromMany}";

    public void OnFound(uint oid) => Remember(oid);

    public void OnLocked(bool readsSnapshot)
    {
        _readsSnapshot = readsSnapshot;
        _lockedIn = _shared.Wire.Epoch;
    }

    public NpgsqlBatchCommand? TrySpliceCommand(LobSplice splice, ReadOnlyMemory<byte> data)
    {
        long moved = splice.Inserted == splice.Removed ? 0 : splice.Tail;
        if (moved > MaxMovedAtOnce || _readsSnapshot)
            return null;
        _shared.Wire.NoteWrite(_oid!.Value);
        string put = moved == 0 ? "pg_catalog.lo_put($1, $2, $3)" : "pg_catalog.lo_put($1, $2, $3 || pg_catalog.lo_get($1, $4, $5))";
        string cut = splice.NewLength < splice.OldLength ? Invariant($", pg_catalog.lo_truncate64(fd, $6), pg_catalog.lo_close(fd) FROM pg_catalog.lo_open($1, {WriteMode}) fd") : "";
        return PgIo.Command(
            $"SELECT '', {put}{cut}",
            [PgIo.Oid(_oid.Value), PgIo.Value(splice.Offset), PgIo.Value(data), PgIo.Value(splice.Offset + splice.Removed), PgIo.Value((int)moved), PgIo.Value(splice.NewLength)]);
    }

    public void OnSpliced(string? result)
    {
    }

    protected override ValueTask WriteAsync(long offset, ReadOnlyMemory<byte> data, IoMode io) =>
        ChangeAsync("SELECT pg_catalog.lo_put($1, $2, $3)", [PgIo.Value(offset), PgIo.Value(data)], io);

    protected override ValueTask ResizeAsync(long length, IoMode io) => ChangeAsync(
        Invariant($"SELECT pg_catalog.lo_truncate64(fd, $2) + pg_catalog.lo_close(fd) FROM pg_catalog.lo_open($1, {WriteMode}) fd"), [PgIo.Value(length)], io);

    private ValueTask ChangeAsync(string sql, NpgsqlParameter[] arguments, IoMode io)
    {
        _shared.Wire.NoteWrite(_oid!.Value);
        return _shared.Wire.ExecuteAsync(io, PgIo.Command(sql, [PgIo.Oid(_oid.Value), .. arguments]));
    }

    private uint Remember(uint oid)
    {
        _foundIn = _shared.Wire.Epoch;
        _oid = oid;
        return oid;
    }

    private LargeObjectView CreateView(NpgsqlDataReader reader)
    {
        uint oid = Remember(reader.GetFieldValue<uint>(0));
        long length = reader.GetInt64(2);
        (long, long) ownWork = (_shared.Wire.Epoch, _shared.Wire.WritesTo(oid));
        object layout = (oid, length, ownWork, _lockedIn == _shared.Wire.Epoch ? null : reader.GetString(4));
        return new LargeObjectView(_shared, reader.GetInt32(1), length, (oid, ownWork, reader.GetString(3)), layout);
    }

    // After waiting for the lock, the statement's snapshot is older than the last writer's commit. Write mode reads the latest state.
    private ValueTask<long> MeasureAsync(string locking, IoMode io) => QueryRowAsync(
        Invariant($"SELECT r.oid, {LengthOf("fd")}, {SnapshotCheck.IsNeeded} FROM (SELECT {Value} AS oid {From} {locking}) r LEFT JOIN pg_catalog.lo_open(r.oid, {(locking.Length > 0 ? WriteMode : ReadMode)}) fd ON true"),
        reader =>
        {
            Remember(reader.GetFieldValue<uint>(0));
            _readsSnapshot = reader.GetBoolean(2);
            return reader.GetInt64(1);
        },
        io);

    private NpgsqlBatchCommand Command(string sql, params ReadOnlySpan<NpgsqlParameter> arguments) =>
        _cell?.Command(sql, arguments) ?? PgIo.Command(sql, [PgIo.Oid(_oid!.Value), .. arguments]);

    private ValueTask<T> QueryRowAsync<T>(string sql, Func<NpgsqlDataReader, T> read, IoMode io) => MissingIsGoneAsync(
        _cell?.QueryRowAsync(sql, read, io) ?? _shared.Wire.QueryAsync(Command(sql), async reader => await reader.ReadAsync(io).ConfigureAwait(false) ? read(reader) : default!, io));

    private ValueTask<T> MissingIsGoneAsync<T>(ValueTask<T> query) => MissingIsGoneAsync(query, Description);
}
