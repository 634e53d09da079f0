using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

internal sealed class PgCommand(PgSession session, SqlStatement sql) : ProviderCommand
{
    private readonly string _text = sql.ToNative("$");
    private uint[]? _targets;

    private PgWire Wire => session.Wire;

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

    private async ValueTask<PgRowReader?> OpenAsync(ReadOnlyMemory<SqlValue> parameters, IReadOnlyList<TableInfo> assumedTables, IoMode io)
    {
        NpgsqlParameter[] bound = PgParameters.Bind(parameters.Span);
        try
        {
            if (!await NeedsLobBindingAsync(parameters, io).ConfigureAwait(false))
                return await OpenGuardedAsync(PgIo.Command(_text, bound), assumedTables, io).ConfigureAwait(false);

            // A source can be read only once, so the schema is checked before it is.
            if (assumedTables.Count > 0)
            {
                if (await OpenGuardedAsync(new NpgsqlBatchCommand("SELECT"), assumedTables, io).ConfigureAwait(false) is not { } check)
                    return null;
                await check.CloseAsync(io).ConfigureAwait(false);
            }

            return await new LobBinding(session, sql, _targets!).OpenAsync(_text, parameters, bound, io).ConfigureAwait(false);
        }
        catch
        {
            _targets = null;
            throw;
        }
    }

    // Bytes go into an oid column as a large object too. For them the answer is kept until an execution fails.
    private async ValueTask<bool> NeedsLobBindingAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        bool hasInputs = false, hasBytes = false;
        foreach (SqlValue value in parameters.Span)
        {
            hasInputs |= value.Reference is LobInput;
            hasBytes |= value.Kind == SqlValueKind.Bytes;
        }

        if (hasInputs || (hasBytes && _targets is null))
            _targets = await ParameterTargets.FindAsync(Wire, _text, parameters, io).ConfigureAwait(false);
        return hasInputs || (hasBytes && Enumerable.Range(0, parameters.Length).Any(i => parameters.Span[i].Kind == SqlValueKind.Bytes && _targets![i] == PgTypes.Oid));
    }

    /// <summary>Sends the check of the schema and the query in one round trip. If the check fails, the server skips the query.</summary>
    private async ValueTask<PgRowReader?> OpenGuardedAsync(NpgsqlBatchCommand query, IReadOnlyList<TableInfo> tables, IoMode io)
    {
        if (tables.Count == 0)
        {
            NpgsqlBatch plain = Wire.CreateBatch(query);
            return new PgRowReader(plain, await plain.ExecuteAsync(default, io).ConfigureAwait(false), null);
        }

        bool inTransaction = await Wire.InTransactionAsync(io).ConfigureAwait(false);
        NpgsqlBatchCommand guard = PgCatalog.Guard(tables);
        NpgsqlBatch batch = inTransaction ? Wire.CreateBatch(new(PgWire.Savepoint), guard, new(PgWire.Release), query) : Wire.CreateBatch(guard, query);
        NpgsqlDataReader? reader = null;
        bool passed = false;
        try
        {
            reader = await batch.ExecuteAsync(default, io).ConfigureAwait(false);
            passed = await reader.ReadAsync(io.Uncancellable).ConfigureAwait(false);
            await reader.NextResultAsync(io).ConfigureAwait(false);
            return new PgRowReader(batch, reader, null);
        }
        catch (Exception exception)
        {
            await io.DisposeAsync(reader).ConfigureAwait(false);
            if (passed || !PgCatalog.IsGuardFailure(exception))
                throw;
            if (inTransaction)
                await Wire.RecoverAsync(exception, io).ConfigureAwait(false);
            PgCatalog.Forget(tables);
            return null;
        }
    }
}
