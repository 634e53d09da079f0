using LobDriver.Providers;
using Npgsql;
using NpgsqlTypes;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>
/// Follows the large objects made for one statement. One that reached no row is removed, and one that reached several
/// is copied so that each row has its own: by the statement itself, or else by an UPDATE afterwards. Where that cannot be proved the object stays:
/// a leak is better than a loss.
/// </summary>
internal sealed class LargeObjectPlacement(SessionState session, SqlStatement sql)
{
    private const int CopiedAtOnce = 1 << 20;

    // The statistics leave out foreign tables, whose writers hold a lock all the same.
    private const string WroteElsewhereSql = """
        SELECT true FROM pg_catalog.pg_locks l JOIN pg_catalog.pg_foreign_table f ON f.ftrelid = l.relation
        WHERE l.pid = pg_catalog.pg_backend_pid() AND l.mode = 'RowExclusiveLock' AND EXISTS (SELECT FROM pg_catalog.pg_foreign_table)
        """;

    private const string RowsWrittenSql = """
        SELECT CASE WHEN pg_catalog.current_setting('track_counts')::bool THEN coalesce(sum(n_tup_ins + n_tup_upd), 0)::int8 END FROM pg_catalog.pg_stat_xact_user_tables
        """;

    private const string UnlinkSql = "SELECT pg_catalog.lo_unlink(oid) FROM pg_catalog.pg_largeobject_metadata WHERE oid = ANY ($1::oid[])";

    private readonly Dictionary<uint, int> _parameters = [];
    private readonly HashSet<int> _copied = [];
    private readonly HashSet<uint> _placed = [];
    private readonly List<(uint Oid, string Column, uint Table, NpgsqlTid Place)> _sharers = [];
    private SqlWrite? _write;
    private TargetTable _table = TargetTable.Hidden;
    private long? _rowsWrittenBefore;

    /// <summary>How many columns <see cref="PrepareAsync"/> added to the result.</summary>
    public int HiddenCount => Columns.Length == 0 ? 0 : Columns.Length + 2;

    private string[] Columns => _table.OidColumns;

    private bool CanCopyAfterwards => Columns.Length > 0 && _table.CanUpdate;

    /// <summary>Whether the statement may work out values for rows that it then does not write, whose copies would leak.</summary>
    private bool MayDropRows =>
        _write?.HasConflictClause == true || sql.CountMentions("offset") > 0 || (sql.Text.StartsWith("update", StringComparison.OrdinalIgnoreCase) && sql.CountMentions("from") > 0);

    public NpgsqlParameter Add(int parameter, uint oid)
    {
        _parameters[oid] = parameter;
        return PgIo.Oid(oid);
    }

    /// <summary>Gives the statement's text, made to copy objects for further rows and to return where they went.</summary>
    public async ValueTask<string> PrepareAsync(IoMode io)
    {
        if (_parameters.Count == 0)
            return sql.ToNative("$");

        _write = SqlWrite.Parse(sql);
        if (_write is not null)
            _table = await TargetTable.ReadAsync(session.Wire, _write.Table, io).ConfigureAwait(false);
        if (!_parameters.Keys.All(IsTraced))
            _rowsWrittenBefore = await CountRowsWrittenAsync(io).ConfigureAwait(false);

        var places = new ParameterPlaces(sql);
        bool copiesInStatement = sql.Effect != SqlEffect.Reads && !(CanCopyAfterwards && MayDropRows);
        _copied.UnionWith(_parameters.Values.Where(parameter => copiesInStatement && places.IsValueOfEachRow(parameter)));
        return sql.ToNative(number => _copied.Contains(number - 1) ? ObjectCopies.Expression(number, leavesLarge: CanCopyAfterwards) : Invariant($"${number}")) + Returning();
    }

    public void Observe(NpgsqlDataReader row)
    {
        int first = row.FieldCount - HiddenCount;
        for (int i = 0; i < Columns.Length; i++)
        {
            if (row.GetFieldValue<uint?>(first + i) is { } oid && !_placed.Add(oid) && _parameters.ContainsKey(oid))
                _sharers.Add((oid, Columns[i], row.GetFieldValue<uint>(row.FieldCount - 2), row.GetFieldValue<NpgsqlTid>(row.FieldCount - 1)));
        }
    }

    public async ValueTask SettleAsync(long rowsChanged, IoMode io)
    {
        foreach ((uint oid, string column, uint table, NpgsqlTid place) in _sharers)
            await GiveOwnCopyAsync(oid, column, table, place, io).ConfigureAwait(false);
        bool wroteNothing = rowsChanged == 0 && await WroteNothingAsync(io).ConfigureAwait(false);
        uint[] followed = [.. _parameters.Keys.Where(oid => wroteNothing || IsTraced(oid))];
        bool isOneRowWithOriginals = rowsChanged == 1 && !MayDropRows && followed.All(_placed.Contains);
        bool mayHaveSpareCopies = followed.Length > 0 && _copied.Count > 0 && (wroteNothing || !isOneRowWithOriginals);
        uint[] copies = mayHaveSpareCopies ? await ObjectCopies.ListAsync(session.Wire, followed, io).ConfigureAwait(false) : [];
        long[] unused = [.. followed.Concat(copies).Where(oid => !_placed.Contains(oid))];

        // The statement itself may have unlinked one.
        if (unused.Length > 0)
            await session.Wire.ExecuteAsync(io, PgIo.Command(UnlinkSql, PgIo.Value(unused))).ConfigureAwait(false);
    }

    private string Returning()
    {
        if (Columns.Length == 0)
            return "";
        string start = _write!.HasReturning ? ", " : " RETURNING ";
        return start + string.Join(", ", Columns.Concat(["tableoid", "ctid"]).Select(column => $"{_write.Qualifier}.{column}"));
    }

    private async ValueTask<bool> WroteNothingAsync(IoMode io) =>
        _rowsWrittenBefore is { } before
        && before == await CountRowsWrittenAsync(io).ConfigureAwait(false)
        && !await session.Wire.ScalarAsync<bool>(new NpgsqlBatchCommand(WroteElsewhereSql), io).ConfigureAwait(false);

    private bool IsTraced(uint oid) => Columns.Length > 0 && !_table.HasBeforeTrigger && _write!.IsConfined(_parameters[oid]);

    private ValueTask<long?> CountRowsWrittenAsync(IoMode io) => session.Wire.ScalarAsync<long?>(new NpgsqlBatchCommand(RowsWrittenSql), io);

    private async ValueTask GiveOwnCopyAsync(uint oid, string column, uint table, NpgsqlTid place, IoMode io)
    {
        uint copy = await session.Wire.ScalarAsync<uint>(new NpgsqlBatchCommand("SELECT pg_catalog.lo_create(0)"), io).ConfigureAwait(false);
        string fill = Invariant($"""
            SELECT count(pg_catalog.lo_put($2, i, pg_catalog.lo_get($1, i, {CopiedAtOnce})))
            FROM pg_catalog.lo_open($1, {LargeObjectStorage.ReadMode}) fd, pg_catalog.generate_series(0, {LargeObjectStorage.LengthOf("fd")} - 1, {CopiedAtOnce}) i
            """);
        await session.Wire.RunAsync<bool>([PgIo.Command(fill, PgIo.Oid(oid), PgIo.Oid(copy))], static _ => default, io, timeout: 0).ConfigureAwait(false);

        // If an AFTER trigger has moved the row, any other row that holds the object will do.
        string update = $"UPDATE {_write!.Table} SET {column} = $2 WHERE {column} = $1 AND ";
        bool moved = !await session.Wire.ScalarAsync<bool>(
            PgIo.Command(update + "tableoid = $3 AND ctid = $4 RETURNING true", PgIo.Oid(oid), PgIo.Oid(copy), PgIo.Oid(table), new NpgsqlParameter { Value = place, NpgsqlDbType = NpgsqlDbType.Tid }), io).ConfigureAwait(false);
        string anyHolder = $"(tableoid, ctid) = (SELECT tableoid, ctid FROM {_write.Table} WHERE {column} = $1 LIMIT 1) RETURNING true";
        if (moved && !await session.Wire.ScalarAsync<bool>(PgIo.Command(update + anyHolder, PgIo.Oid(oid), PgIo.Oid(copy)), io).ConfigureAwait(false))
            await session.Wire.ExecuteAsync(io, PgIo.Command("SELECT pg_catalog.lo_unlink($1)", PgIo.Oid(copy))).ConfigureAwait(false);
    }
}
