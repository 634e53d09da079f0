using System.Text;
using LobDriver.Providers;
using Npgsql;
using NpgsqlTypes;

namespace LobDriver.PostgreSql;

/// <summary>Sends a batch's entries many to a round trip. An entry with a large value goes by itself.</summary>
internal sealed class Pipeline(SessionState session, StatementBatch batch, bool hasTimeLimit, Func<int, ValueTask> runAlone)
{
    private const int MaxEntries = 2000;
    private const int MaxBytes = 8 << 20;
    private const int MaxValueBytes = 1 << 20;

    private readonly List<NpgsqlBatchCommand> _queued = [];
    private BatchTargets? _targets;
    private (SqlStatement Statement, ParameterFitting Fitting)? _fitted;
    private long _queuedBytes;

    public async ValueTask RunAsync(IoMode io)
    {
        for (int entry = 0; entry < batch.Count; entry++)
        {
            batch.Current = entry;
            NpgsqlBatchCommand? command = await TryBuildAsync(batch.GetStatement(entry), batch.GetParameters(entry), io).ConfigureAwait(false);
            if (command is null)
            {
                await FlushAsync(entry, io).ConfigureAwait(false);
                await runAlone(entry).ConfigureAwait(false);
                continue;
            }

            _queued.Add(command);
            if (_queued.Count == MaxEntries || _queuedBytes >= MaxBytes)
                await FlushAsync(entry + 1, io).ConfigureAwait(false);
        }

        await FlushAsync(batch.Count, io).ConfigureAwait(false);
    }

    private async ValueTask<NpgsqlBatchCommand?> TryBuildAsync(SqlStatement statement, ReadOnlyMemory<SqlValue> values, IoMode io)
    {
        if (_fitted?.Statement != statement)
            _fitted = (statement, new ParameterFitting(session, statement));

        NpgsqlParameter[] parameters;
        try
        {
            values = await _fitted!.Value.Fitting.FitAsync(values, io).ConfigureAwait(false);
            parameters = PgParameters.Bind(values.Span);
        }
        catch (LobDriverException)
        {
            // An entry that is refused goes by itself, so that it fails only if those before it do not.
            return null;
        }
        HashSet<int>? created = null;
        for (int i = 0; i < parameters.Length; i++)
        {
            object? value = values.Span[i].Reference;
            if (value is not (byte[] or LobInput))
                continue;
            if (_targets?.Statement != statement || _targets.Types[i] is null)
                _targets = await BatchTargets.FindAsync(session, statement, values, io).ConfigureAwait(false);
            uint target = _targets.Types[i]!.Value;
            if (target == PgTypes.Oid && !_targets.MayCreate[i])
                return null;
            byte[]? bytes = value as byte[] ?? await TryLoadAsync((LobInput)value, target, io).ConfigureAwait(false);
            if (bytes is null)
                return null;

            NpgsqlDbType type = value is LobInput input ? LobBinding.TypeFor(input, target) : NpgsqlDbType.Bytea;
            parameters[i] = new NpgsqlParameter<byte[]> { TypedValue = bytes, NpgsqlDbType = type };
            _queuedBytes += bytes.Length;
            if (target == PgTypes.Oid)
            {
                created ??= [];
                created.Add(i + 1);
            }
        }

        return PgIo.Command(created is null ? statement.ToNative("$") : CreatingObjects(statement, created), parameters);
    }

    // Made in the statement, an object is made once for each row that takes it.
    private static string CreatingObjects(SqlStatement statement, HashSet<int> numbers) =>
        statement.ToNative(n => numbers.Contains(n) ? FormattableString.Invariant($"pg_catalog.lo_from_bytea(0, ${n})") : FormattableString.Invariant($"${n}"));

    private static async ValueTask<byte[]?> TryLoadAsync(LobInput input, uint target, IoMode io)
    {
        LobSource<byte> source = await input.OpenAsync(Encoding.UTF8, LobBinding.AllowsNul(target), io).ConfigureAwait(false);
        if (source.Length is not <= MaxValueBytes)
            return null;
        byte[] bytes = new byte[source.Length.Value];
        await source.ReadAsync(bytes, io).ConfigureAwait(false);
        return bytes;
    }

    private async ValueTask FlushAsync(int end, IoMode io)
    {
        if (_queued.Count == 0)
            return;
        int first = end - _queued.Count;
        batch.Current = null;
        try
        {
            await session.Wire.RunAsync([.. _queued], reader => ReceiveAsync(reader, io), io, timeout: hasTimeLimit ? 0 : null).ConfigureAwait(false);
            foreach ((int i, NpgsqlBatchCommand command) in _queued.Index())
                batch.SetCount(first + i, PgRowReader.ChangedBy(command));
        }
        catch (PostgresException failure)
        {
            _fitted?.Fitting.Doubt(failure);

            // A command learns its type when it completes. Npgsql names the failed one only if the connection string says so.
            batch.Current = _queued.FindIndex(command => command.StatementType == StatementType.Unknown) is >= 0 and var failed ? first + failed : null;
            throw;
        }
        catch (Exception exception) when (PgParameters.IsRefusal(exception) && session.Wire.IsOpen && _queued[0].StatementType == StatementType.Unknown)
        {
            for (int entry = first; entry < end; entry++)
                await runAlone(entry).ConfigureAwait(false);
        }

        _queued.Clear();
        _queuedBytes = 0;
    }

    private async ValueTask<bool> ReceiveAsync(NpgsqlDataReader reader, IoMode io)
    {
        do
        {
            if (batch.WantsRows && reader.FieldCount > 0)
                await batch.AddRowsAsync(new PgRowReader(session.Wire.CreateBatch(), reader, session.Formats, null), io.Uncancellable).ConfigureAwait(false);
        }
        while (await reader.NextResultAsync(io).ConfigureAwait(false));
        return true;
    }
}
