using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

internal sealed class PgCommand(SessionState session, SqlStatement sql) : ProviderCommand
{
    private readonly string _text = sql.ToNative("$");
    private readonly ParameterFitting _fitting = new(session, sql);
    private uint[]? _targets;
    private long _targetsEpoch;

    private PgWire Wire => session.Wire;

    private bool KnowsTargets => _targets is not null && _targetsEpoch == session.Context.SchemaEpoch && !_fitting.MetOidColumn;

    public override ValueTask<StatementShape> DescribeAsync(IoMode io) => PgDescription.ReadAsync(session, sql, io);

    public override async ValueTask<long> ExecuteAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        PgRowReader reader = (await OpenAsync(parameters, [], io).ConfigureAwait(false))!;
        try
        {
            while (await reader.ReadAsync(io).ConfigureAwait(false))
            {
            }
        }
        finally
        {
            await reader.CloseAsync(io.Uncancellable).ConfigureAwait(false);
        }

        return reader.RowsChanged;
    }

    public override async ValueTask<RowReader?> QueryAsync(ReadOnlyMemory<SqlValue> parameters, IReadOnlyList<TableInfo> assumedTables, IoMode io) =>
        await OpenAsync(parameters, assumedTables, io).ConfigureAwait(false);

    private static bool IsForeign(SqlValue value) => value.Kind == SqlValueKind.Other && value.Reference is not (LobInput or TypedValue);

    private async ValueTask<PgRowReader?> OpenAsync(ReadOnlyMemory<SqlValue> parameters, IReadOnlyList<TableInfo> assumedTables, IoMode io)
    {
        try
        {
            return await FitAndOpenAsync(parameters, assumedTables, io).ConfigureAwait(false);
        }
        catch (PostgresException failure) when (_fitting.Doubt(failure))
        {
            // A column may have changed its type. The server refused the statement before running it, but a source has been read.
            if (parameters.ToArray().Any(value => value.Reference is LobInput) || await Wire.InTransactionAsync(io).ConfigureAwait(false))
                throw;
        }

        return await FitAndOpenAsync(parameters, assumedTables, io).ConfigureAwait(false);
    }

    private async ValueTask<PgRowReader?> FitAndOpenAsync(ReadOnlyMemory<SqlValue> parameters, IReadOnlyList<TableInfo> assumedTables, IoMode io)
    {
        _fitting.Begin();
        parameters = await _fitting.FitAsync(parameters, io).ConfigureAwait(false);
        NpgsqlParameter[] bound = PgParameters.Bind(parameters.Span);
        try
        {
            if (!await NeedsLobBindingAsync(parameters, io).ConfigureAwait(false))
            {
                NpgsqlBatchCommand command = PgIo.Command(_text, bound);
                if (sql.Effect == SqlEffect.Changes && assumedTables is [PgTable written])
                    return await CheckedWrite.OpenAsync(session, written, command, HasTimeLimit, io).ConfigureAwait(false);
                return await OpenGuardedAsync(command, assumedTables, io).ConfigureAwait(false);
            }

            // A source can be read only once, so the schema is checked before it is.
            if (assumedTables.Count > 0)
            {
                string guards = "SELECT FROM " + string.Join(", ", assumedTables.Select((table, i) => FormattableString.Invariant($"{table.Guard} g{i}")));
                if (await OpenGuardedAsync(PgIo.Command(guards), assumedTables, io).ConfigureAwait(false) is not { } check)
                    return null;
                await check.CloseAsync(io).ConfigureAwait(false);
            }

            return await new LobBinding(session, sql, _targets!, HasTimeLimit).OpenAsync(parameters, bound, io).ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            _targets = null;
            if (PgParameters.IsRefusal(exception) && Array.FindAll(parameters.ToArray(), IsForeign) is [_, ..] foreign)
            {
                string types = string.Join(" or ", foreign.Select(value => value.Reference!.GetType().Name).Distinct());
                throw new LobDriverException(LobErrorCode.TypeMismatch, $"A parameter of type {types} cannot be sent to PostgreSQL. Bind it as text or bytes.", exception);
            }

            throw;
        }
    }

    // Bytes go into an oid column as a large object too. That they do not is remembered until an execution fails or this connection changes the schema.
    private async ValueTask<bool> NeedsLobBindingAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        bool hasInputs = false, hasBytes = false;
        foreach (SqlValue value in parameters.Span)
        {
            hasInputs |= value.Reference is LobInput;
            hasBytes |= value.Kind == SqlValueKind.Bytes;
        }

        if (!hasInputs && !hasBytes)
            return false;
        if (!hasInputs && KnowsTargets && !HasBytesForOid(parameters.Span))
            return false;

        _targets = await _fitting.Probe.FindAsync(parameters, io).ConfigureAwait(false);
        _targetsEpoch = session.Context.SchemaEpoch;
        return hasInputs || HasBytesForOid(parameters.Span);
    }

    private bool HasBytesForOid(ReadOnlySpan<SqlValue> parameters)
    {
        for (int i = 0; i < parameters.Length; i++)
        {
            if (parameters[i].Kind == SqlValueKind.Bytes && _targets![i] == PgTypes.Oid)
                return true;
        }

        return false;
    }

    /// <summary>Runs a query that holds its tables' guards. In a transaction a savepoint lets it be planned again if one fails.</summary>
    private async ValueTask<PgRowReader?> OpenGuardedAsync(NpgsqlBatchCommand query, IReadOnlyList<TableInfo> tables, IoMode io)
    {
        bool hasSavepoint = tables.Count > 0 && await Wire.InTransactionAsync(io).ConfigureAwait(false);
        NpgsqlBatch batch = hasSavepoint ? Wire.CreateBatch(new(PgWire.Savepoint), query, new(PgWire.Release)) : Wire.CreateBatch(query);
        batch.Timeout = HasTimeLimit ? 0 : batch.Timeout;
        try
        {
            return new PgRowReader(batch, await batch.ExecuteAsync(default, io).ConfigureAwait(false), session.Formats, null);
        }
        catch (Exception exception) when (tables.Count > 0 && PgCatalog.MayBeStale(exception))
        {
            if (hasSavepoint)
                await Wire.RecoverAsync(exception, io).ConfigureAwait(false);
            if (await session.Catalog.RefreshAsync(tables, io).ConfigureAwait(false))
                return null;
            throw;
        }
    }
}
