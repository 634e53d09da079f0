using LobDriver.Providers;
using Npgsql;
using NpgsqlTypes;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>
/// Follows the large objects made for one statement. One that reached no row is removed, and one that reached several
/// is copied so that each row has its own. Where that cannot be proved the object stays: a leak is better than a loss.
/// </summary>
internal sealed class LargeObjectPlacement(PgSession session, SqlStatement sql)
{
    // A BEFORE trigger or a rule could put an OID elsewhere, and RETURNING must be allowed to see the rows.
    private const string TraceableColumnsSql = """
        WITH RECURSIVE oid_type AS (SELECT 26::oid AS typid UNION SELECT t.oid FROM pg_catalog.pg_type t JOIN oid_type ON t.typbasetype = typid)
        SELECT ARRAY(SELECT pg_catalog.quote_ident(a.attname) FROM pg_catalog.pg_attribute a
          WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped AND a.atttypid IN (TABLE oid_type)),
          EXISTS (SELECT FROM pg_catalog.pg_trigger g
            WHERE g.tgtype & 3 = 3 AND (g.tgrelid = c.oid OR g.tgrelid IN (SELECT relid FROM pg_catalog.pg_partition_tree(c.oid))))
        FROM pg_catalog.pg_class c
        WHERE c.oid = pg_catalog.to_regclass($1) AND c.relkind IN ('r', 'p') AND NOT c.relhasrules
          AND NOT pg_catalog.row_security_active(c.oid) AND pg_catalog.has_table_privilege(c.oid, 'SELECT')
        """;

    private const string RowsWrittenSql = """
        SELECT CASE WHEN pg_catalog.current_setting('track_counts')::bool THEN coalesce(sum(n_tup_ins + n_tup_upd), 0)::int8 END FROM pg_catalog.pg_stat_xact_user_tables
        """;

    private readonly Dictionary<uint, int> _parameters = [];
    private readonly HashSet<uint> _placed = [];
    private readonly List<(uint Oid, string Column, uint Table, NpgsqlTid Place)> _sharers = [];
    private SqlWrite? _write;
    private string[] _columns = [];
    private bool _hasBeforeTrigger;
    private long? _rowsWrittenBefore;

    /// <summary>How many columns <see cref="PrepareAsync"/> added to the result.</summary>
    public int HiddenCount => _columns.Length == 0 ? 0 : _columns.Length + 2;

    public NpgsqlParameter Add(int parameter, uint oid)
    {
        _parameters[oid] = parameter;
        return PgIo.Oid(oid);
    }

    /// <summary>Gives what to append to the statement, so that it returns where the objects went.</summary>
    public async ValueTask<string> PrepareAsync(IoMode io)
    {
        if (_parameters.Count == 0)
            return "";
        if ((_write = SqlWrite.Parse(sql)) is not null)
        {
            (_columns, _hasBeforeTrigger) = await session.Wire.RunAsync(
                [PgIo.Command(TraceableColumnsSql, PgIo.Value(_write.Table.ToString()))],
                async reader => await reader.ReadAsync(io).ConfigureAwait(false) ? (reader.GetFieldValue<string[]>(0), reader.GetBoolean(1)) : ([], false),
                io).ConfigureAwait(false);
        }

        if (!_parameters.Keys.All(IsTraced))
            _rowsWrittenBefore = await CountRowsWrittenAsync(io).ConfigureAwait(false);
        return _columns.Length == 0
            ? ""
            : (_write!.HasReturning ? ", " : " RETURNING ") + string.Join(", ", _columns.Concat(["tableoid", "ctid"]).Select(column => $"{_write.Qualifier}.{column}"));
    }

    public void Observe(NpgsqlDataReader row)
    {
        int first = row.FieldCount - HiddenCount;
        for (int i = 0; i < _columns.Length; i++)
        {
            if (row.GetFieldValue<uint?>(first + i) is { } oid && _parameters.ContainsKey(oid) && !_placed.Add(oid))
                _sharers.Add((oid, _columns[i], row.GetFieldValue<uint>(row.FieldCount - 2), row.GetFieldValue<NpgsqlTid>(row.FieldCount - 1)));
        }
    }

    public async ValueTask SettleAsync(IoMode io)
    {
        foreach ((uint oid, string column, uint table, NpgsqlTid place) in _sharers)
            await GiveOwnCopyAsync(oid, column, table, place, io).ConfigureAwait(false);
        bool wroteNothing = _rowsWrittenBefore is { } before && before == await CountRowsWrittenAsync(io).ConfigureAwait(false);
        foreach (uint oid in _parameters.Keys.Where(oid => !_placed.Contains(oid) && (wroteNothing || IsTraced(oid))))
        {
            // The statement itself may have unlinked it.
            await session.Wire.ExecuteAsync(io, PgIo.Command("SELECT pg_catalog.lo_unlink(oid) FROM pg_catalog.pg_largeobject_metadata WHERE oid = $1", PgIo.Oid(oid))).ConfigureAwait(false);
        }
    }

    private bool IsTraced(uint oid) => _columns.Length > 0 && !_hasBeforeTrigger && _write!.IsConfined(_parameters[oid]);

    private ValueTask<long?> CountRowsWrittenAsync(IoMode io) => session.Wire.ScalarAsync<long?>(new NpgsqlBatchCommand(RowsWrittenSql), io);

    private async ValueTask GiveOwnCopyAsync(uint oid, string column, uint table, NpgsqlTid place, IoMode io)
    {
        uint copy = await session.Wire.ScalarAsync<uint>(new NpgsqlBatchCommand("SELECT pg_catalog.lo_create(0)"), io).ConfigureAwait(false);
        string fill = Invariant($"""
            SELECT count(pg_catalog.lo_put($2, i, pg_catalog.lo_get($1, i, {1 << 20})))
            FROM pg_catalog.lo_open($1, {LargeObjectStorage.ReadMode}) fd, pg_catalog.generate_series(0, {LargeObjectStorage.LengthOf("fd")} - 1, {1 << 20}) i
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
