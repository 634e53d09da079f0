using System.Text;
using LobDriver.Providers;
using Npgsql;
using NpgsqlTypes;

namespace LobDriver.PostgreSql;

/// <summary>
/// One execution with large parameters, all or nothing. A value for an oid column becomes a large object first.
/// Any other is staged, because a source that threw while Npgsql was sending it would break the connection.
/// </summary>
internal sealed class LobBinding(SessionState session, SqlStatement sql, uint[] targets, bool hasTimeLimit)
{
    private const int BytesPerExtraSecond = 1 << 20;

    private readonly LargeObjectPlacement _placement = new(session, sql);
    private WriteScope? _scope;

    public int HiddenCount => _placement.HiddenCount;

    public static bool AllowsNul(uint target) => target is PgTypes.Oid or PgTypes.Bytea;

    /// <summary>The type in which to send a value's bytes for a parameter of the target type.</summary>
    public static NpgsqlDbType TypeFor(LobInput input, uint target) => (input.IsText, target) switch
    {
        (false, _) or (_, PgTypes.Bytea or PgTypes.Oid) => NpgsqlDbType.Bytea,
        (_, PgTypes.Json) => NpgsqlDbType.Json,
        (_, PgTypes.Jsonb) => NpgsqlDbType.Jsonb,
        (_, PgTypes.Xml) => NpgsqlDbType.Xml,
        _ => NpgsqlDbType.Text,
    };

    public async ValueTask<PgRowReader> OpenAsync(ReadOnlyMemory<SqlValue> values, NpgsqlParameter[] parameters, IoMode io)
    {
        List<Stream> staged = [];
        try
        {
            _scope = await session.BeginScopeAsync(io).ConfigureAwait(false);
            for (int i = 0; i < parameters.Length; i++)
                parameters[i] = await BindAsync(i, values.Span[i], staged, io).ConfigureAwait(false) ?? parameters[i];
            NpgsqlBatchCommand command = PgIo.Command(await _placement.PrepareAsync(io).ConfigureAwait(false), parameters);
            long size = staged.Sum(stream => stream.Length);
            if (size > InlineStorage.Limit)
                throw StorageErrors.TooLarge("one statement's parameters", InlineStorage.Limit);

            using var upload = new Upload(command, size, io);
            NpgsqlBatch batch = session.Wire.CreateBatch(command);

            // The server's work grows with the value, so each mebibyte adds a second to the time allowed.
            batch.Timeout = hasTimeLimit || batch.Timeout == 0 ? 0 : batch.Timeout + (int)(size / BytesPerExtraSecond);
            return new PgRowReader(batch, await upload.RunAsync(mode => batch.ExecuteAsync(default, mode)).ConfigureAwait(false), session.Formats, this);
        }
        catch when (_scope is not null)
        {
            await _scope.RollbackAsync(io.Uncancellable).ConfigureAwait(false);
            throw;
        }
        finally
        {
            foreach (Stream stream in staged)
                stream.Dispose();
        }
    }

    public void Observe(NpgsqlDataReader row) => _placement.Observe(row);

    public async ValueTask EndAsync(bool succeeded, long rowsChanged, IoMode io)
    {
        bool committed = false;
        try
        {
            if (!succeeded)
                return;
            await _placement.SettleAsync(rowsChanged, io).ConfigureAwait(false);
            await _scope!.CommitAsync(io).ConfigureAwait(false);
            committed = true;
        }
        finally
        {
            if (!committed)
                await _scope!.RollbackAsync(io).ConfigureAwait(false);
        }
    }

    private async ValueTask<NpgsqlParameter?> BindAsync(int index, SqlValue value, List<Stream> staged, IoMode io)
    {
        bool isLargeObject = targets[index] == PgTypes.Oid;
        if (value.Reference is byte[] bytes && isLargeObject)
            return _placement.Add(index, await session.Wire.ScalarAsync<uint>(PgIo.Command("SELECT pg_catalog.lo_from_bytea(0, $1)", PgIo.Value(bytes)), io).ConfigureAwait(false));
        if (value.Reference is not LobInput input)
            return null;
        LobSource<byte> source = await input.OpenAsync(Encoding.UTF8, AllowsNul(targets[index]), io).ConfigureAwait(false);
        if (isLargeObject)
            return _placement.Add(index, await LargeObjectStorage.CreateAsync(session.Storage, source, io).ConfigureAwait(false));
        staged.Add(await session.Context.StageAsync(source, InlineStorage.Limit, io).ConfigureAwait(false));
        return Upload.Parameter(staged[^1], TypeFor(input, targets[index]));
    }
}
