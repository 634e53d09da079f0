using LobDriver.Providers;
using Npgsql;
using NpgsqlTypes;

namespace LobDriver.PostgreSql;

/// <summary>Runs a batch of plain one-row inserts as one COPY, where nothing in the database could tell the difference.</summary>
internal static class CopyInsert
{
    // Below this, looking the table up costs more than COPY saves.
    private const int MinEntries = 100;

    // COPY cannot be cancelled while it waits for a lock, so it soon gives way to statements, which can.
    private const string ShortLockWait = "20ms";

    // COPY skips rules and policies, fires triggers in another order, and hides earlier rows from a function in a default or a check.
    private const string LockWaitIfPlainSql = """
        WITH RECURSIVE part AS (SELECT $1 AS relid UNION SELECT relid FROM pg_catalog.pg_partition_tree($1)),
          typ AS (SELECT atttypid AS typid FROM pg_catalog.pg_attribute WHERE attrelid = $1 UNION SELECT t.typbasetype FROM typ JOIN pg_catalog.pg_type t ON t.oid = typid),
          expression (classid, objid) AS (
            SELECT tableoid, oid FROM pg_catalog.pg_attrdef WHERE adrelid = $1
            UNION ALL SELECT tableoid, oid FROM pg_catalog.pg_constraint WHERE conrelid IN (TABLE part) OR (contypid <> 0 AND contypid IN (TABLE typ))
            UNION ALL SELECT tableoid, oid FROM pg_catalog.pg_type WHERE typtype = 'd' AND oid IN (TABLE typ))
        SELECT pg_catalog.current_setting('lock_timeout') FROM pg_catalog.pg_class c
        WHERE c.oid = $1 AND c.relkind IN ('r', 'p') AND NOT c.relhasrules AND NOT c.relrowsecurity
          AND NOT EXISTS (SELECT FROM pg_catalog.pg_trigger WHERE tgrelid IN (TABLE part) AND (NOT tgisinternal OR tgconstrrelid IN (TABLE part)))
          AND NOT EXISTS (SELECT FROM expression JOIN pg_catalog.pg_depend d USING (classid, objid) WHERE d.refclassid = 'pg_catalog.pg_proc'::pg_catalog.regclass)
        """;

    /// <summary>Gives false, with nothing changed, if COPY does not apply or has failed. Running the entries singly then finds the one at fault.</summary>
    public static async ValueTask<bool> TryRunAsync(SessionState session, StatementBatch batch, bool hasTimeLimit, IoMode io)
    {
        SqlStatement statement = batch.GetStatement(0);
        if (batch.Count < MinEntries || batch.WantsRows || SqlWrite.Parse(statement) is not { IsPlainInsert: true } write)
            return false;

        PgTable? table = await session.Catalog.DescribeAsync(write.Table, fresh: true, io).ConfigureAwait(false);
        if (table is null || TargetsOf(write, table, statement.ParameterCount) is not { } columns)
            return false;

        string? lockWait = await session.Wire.ScalarAsync<string?>(PgIo.Command(LockWaitIfPlainSql, PgIo.Oid(table.Oid)), io).ConfigureAwait(false);
        if (lockWait is null)
            return false;

        uint[] types = Array.ConvertAll(columns, column => column.BaseType);

        // A COPY that gives up half-way would leave a gap in a sequence.
        int checkedFirst = table.Columns.Except(columns).Any(column => column.IsAutoIncrement) ? batch.Count : MinEntries;
        bool isOneStatement = Enumerable.Range(0, batch.Count).All(entry => batch.GetStatement(entry) == statement);
        if (!isOneStatement || !Enumerable.Range(0, checkedFirst).All(entry => AllFit(batch.GetParameters(entry).Span, types)))
            return false;

        bool copied = false;
        WriteScope scope = await session.BeginScopeAsync(io).ConfigureAwait(false);
        try
        {
            string sql = $"COPY {table.Name} ({string.Join(", ", columns.Select(column => column.Quoted))}) FROM STDIN (FORMAT binary)";
            await SetLockWaitAsync(session.Wire, ShortLockWait, io).ConfigureAwait(false);
            bool allFit = await TryCopyAsync(session.Wire.Connection, sql, batch, types, hasTimeLimit, io).ConfigureAwait(false);
            await SetLockWaitAsync(session.Wire, lockWait, io).ConfigureAwait(false);
            copied = allFit;
        }
        catch (PostgresException failure) when (failure.SqlState is ['2', ..] or ['4', '2', ..] or ['5', '4', ..] or PostgresErrorCodes.LockNotAvailable)
        {
            // The entries run singly next, and one of them reports this.
        }
        finally
        {
            if (!copied)
                await scope.RollbackAsync(io.Uncancellable).ConfigureAwait(false);
        }

        if (!copied)
            return false;
        await scope.CommitAsync(io).ConfigureAwait(false);
        for (int entry = 0; entry < batch.Count; entry++)
            batch.SetCount(entry, 1);
        return true;
    }

    private static ValueTask SetLockWaitAsync(PgWire wire, string wait, IoMode io) =>
        wire.ExecuteAsync(io, PgIo.Command("SELECT pg_catalog.set_config('lock_timeout', $1, true)", PgIo.Value(wait)));

    private static PgColumn[]? TargetsOf(SqlWrite write, PgTable table, int count)
    {
        string[] names = [.. table.Columns.Select(column => column.Name)];
        PgColumn[] columns = [.. Enumerable.Range(0, count).Select(i => write.SoleTarget(i, names)).SelectMany(name => table.Columns.Where(column => column.Name == name && !column.IsReadOnly))];
        return columns.Length == count ? columns : null;
    }

    /// <summary>Whether each value reaches its column without a cast that only the server can make.</summary>
    private static bool AllFit(ReadOnlySpan<SqlValue> values, uint[] types)
    {
        for (int i = 0; i < values.Length; i++)
        {
            SqlValue value = values[i];
            bool fits = (value.Kind, types[i]) switch
            {
                (SqlValueKind.Null, _) => true,
                (SqlValueKind.Int16 or SqlValueKind.Int32 or SqlValueKind.Int64, PgTypes.Int8 or PgTypes.Numeric) => true,
                (SqlValueKind.Int16 or SqlValueKind.Int32 or SqlValueKind.Int64, PgTypes.Int4) => value.Whole is >= int.MinValue and <= int.MaxValue,
                (SqlValueKind.Int16 or SqlValueKind.Int32 or SqlValueKind.Int64, PgTypes.Int2) => value.Whole is >= short.MinValue and <= short.MaxValue,
                (SqlValueKind.Text, PgTypes.Text or PgTypes.Varchar or PgTypes.Bpchar) => true,
                (SqlValueKind.DateTime, PgTypes.Timestamp or PgTypes.TimestampTz) => (value.As<DateTime>().Kind == DateTimeKind.Utc) == (types[i] == PgTypes.TimestampTz),
                (SqlValueKind.Double, PgTypes.Float8) or (SqlValueKind.Single, PgTypes.Float4) or (SqlValueKind.Decimal, PgTypes.Numeric) or (SqlValueKind.Boolean, PgTypes.Bool)
                    or (SqlValueKind.Bytes, PgTypes.Bytea) or (SqlValueKind.Guid, PgTypes.Uuid) or (SqlValueKind.Date, PgTypes.Date) or (SqlValueKind.Time, PgTypes.Time) => true,
                _ => false,
            };
            if (!fits)
                return false;
        }

        return true;
    }

    // Later entries are checked as they are written, while the server is busy with the earlier ones.
    private static async ValueTask<bool> TryCopyAsync(NpgsqlConnection connection, string sql, StatementBatch batch, uint[] types, bool hasTimeLimit, IoMode io)
    {
        NpgsqlBinaryImporter copy = io.IsAsync ? await connection.BeginBinaryImportAsync(sql, CancellationToken.None).ConfigureAwait(false) : connection.BeginBinaryImport(sql);
        try
        {
            if (hasTimeLimit)
                copy.Timeout = Timeout.InfiniteTimeSpan;
            var writer = new Writer(copy, io.IsAsync);
            for (int entry = 0; entry < batch.Count; entry++)
            {
                io.ThrowIfCancelled();
                ReadOnlyMemory<SqlValue> values = batch.GetParameters(entry);
                if (!AllFit(values.Span, types))
                    return false;
                await writer.StartRowAsync().ConfigureAwait(false);
                for (int i = 0; i < types.Length; i++)
                    await writer.WriteAsync(values.Span[i], types[i]).ConfigureAwait(false);
            }

            _ = io.IsAsync ? await copy.CompleteAsync(CancellationToken.None).ConfigureAwait(false) : copy.Complete();
            return true;
        }
        finally
        {
            await io.DisposeAsync(copy).ConfigureAwait(false);
        }
    }

    /// <summary>The importer in either mode. It gets no token, because cancelling a write in its middle breaks the connection.</summary>
    private readonly struct Writer(NpgsqlBinaryImporter copy, bool isAsync)
    {
        public Task StartRowAsync()
        {
            if (isAsync)
                return copy.StartRowAsync();
            copy.StartRow();
            return Task.CompletedTask;
        }

        public Task WriteAsync(SqlValue value, uint type) => value.IsNull ? WriteNullAsync() : type switch
        {
            PgTypes.Int8 => WriteAsync(value.Whole!.Value, NpgsqlDbType.Bigint),
            PgTypes.Int4 => WriteAsync((int)value.Whole!.Value, NpgsqlDbType.Integer),
            PgTypes.Int2 => WriteAsync((short)value.Whole!.Value, NpgsqlDbType.Smallint),
            PgTypes.Float8 => WriteAsync(value.As<double>(), NpgsqlDbType.Double),
            PgTypes.Float4 => WriteAsync(value.As<float>(), NpgsqlDbType.Real),
            PgTypes.Numeric => WriteAsync(value.Is<decimal>() ? value.As<decimal>() : value.Whole!.Value, NpgsqlDbType.Numeric),
            PgTypes.Bool => WriteAsync(value.As<bool>(), NpgsqlDbType.Boolean),
            PgTypes.Bytea => WriteAsync((byte[])value.Reference!, NpgsqlDbType.Bytea),
            PgTypes.Uuid => WriteAsync(value.As<Guid>(), NpgsqlDbType.Uuid),
            PgTypes.Date => WriteAsync(value.As<DateOnly>(), NpgsqlDbType.Date),
            PgTypes.Time => WriteAsync(value.As<TimeOnly>(), NpgsqlDbType.Time),
            PgTypes.Timestamp => WriteAsync(value.As<DateTime>(), NpgsqlDbType.Timestamp),
            PgTypes.TimestampTz => WriteAsync(value.As<DateTime>(), NpgsqlDbType.TimestampTz),
            _ => WriteAsync((string)value.Reference!, NpgsqlDbType.Text),
        };

        private Task WriteNullAsync()
        {
            if (isAsync)
                return copy.WriteNullAsync();
            copy.WriteNull();
            return Task.CompletedTask;
        }

        private Task WriteAsync<T>(T value, NpgsqlDbType type)
        {
            if (isAsync)
                return copy.WriteAsync(value, type);
            copy.Write(value, type);
            return Task.CompletedTask;
        }
    }
}
