using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

internal sealed class PgRowReader : RowReader
{
    private readonly NpgsqlBatch _batch;
    private readonly NpgsqlDataReader _reader;
    private readonly WireFormats _formats;
    private readonly LobBinding? _binding;
    private readonly uint[] _types;
    private CancellationTokenRegistration _cancellation;
    private CancellationTokenRegistration _stop;
    private bool _reachedEnd;

    public PgRowReader(NpgsqlBatch batch, NpgsqlDataReader reader, WireFormats formats, LobBinding? binding)
    {
        _batch = batch;
        _reader = reader;
        _formats = formats;
        _binding = binding;
        _types = new uint[reader.FieldCount - (binding?.HiddenCount ?? 0)];
        for (int i = 0; i < _types.Length; i++)
            _types[i] = reader.GetDataTypeOID(i);
        Columns = ColumnsOf(reader, _types.Length);
    }

    public override IReadOnlyList<ResultColumn> Columns { get; }

    public override bool MustDrain => _binding is not null;

    public static ResultColumn[] ColumnsOf(NpgsqlDataReader reader, int count)
    {
        var columns = new ResultColumn[count];
        for (int i = 0; i < count; i++)
            columns[i] = new ResultColumn(reader.GetName(i), reader.GetDataTypeName(i));
        return columns;
    }

    public static long ChangedBy(NpgsqlBatchCommand command) =>
        command.StatementType is StatementType.Insert or StatementType.Update or StatementType.Delete or StatementType.Merge ? (long)command.Rows : 0;

    public override void StopOn(CancellationToken token) => _stop = token.UnsafeRegister(static batch => ((NpgsqlBatch)batch!).Cancel(), _batch);

    public override ValueTask<bool> ReadAsync(IoMode io)
    {
        if (!io.IsAsync && io.CancellationToken != _stop.Token && io.CancellationToken != _cancellation.Token)
        {
            _cancellation.Dispose();
            _cancellation = _batch.CancelOn(io);
        }

        if (_binding is not null)
            return ReadObservedAsync(_binding, io);

        // The stop token is registered once already, and Npgsql would register it again for each packet.
        return _reader.ReadAsync(io.CancellationToken == _stop.Token ? io.Uncancellable : io);
    }

    public override SqlValue GetValue(int ordinal) => PgValues.Read(_reader, ordinal, _types[ordinal], _formats);

    // Each of these is one call to Npgsql, where asking for NULL first would be two.
    public override long? PeekInt64(int ordinal) => _types[ordinal] switch
    {
        PgTypes.Int8 => _reader.GetFieldValue<long?>(ordinal),
        PgTypes.Int4 => _reader.GetFieldValue<int?>(ordinal),
        _ => null,
    };

    public override double? PeekDouble(int ordinal) => _types[ordinal] == PgTypes.Float8 ? _reader.GetFieldValue<double?>(ordinal) : null;

    public override string? PeekString(int ordinal) => _types[ordinal] is PgTypes.Text or PgTypes.Varchar ? _reader.GetValue(ordinal) as string : null;

    public override async ValueTask CloseAsync(IoMode io)
    {
        bool closed = false;
        try
        {
            await io.DisposeAsync(_reader).ConfigureAwait(false);
            RowsChanged = ChangedBy(_batch.BatchCommands[^1]);
            closed = true;
        }
        finally
        {
            _cancellation.Dispose();
            _stop.Dispose();
            _batch.Dispose();
            if (_binding is not null)
                await _binding.EndAsync(closed && _reachedEnd, RowsChanged, io).ConfigureAwait(false);
        }
    }

    private async ValueTask<bool> ReadObservedAsync(LobBinding binding, IoMode io)
    {
        io.ThrowIfCancelled();
        _reachedEnd = !await _reader.ReadAsync(io).ConfigureAwait(false);
        if (!_reachedEnd)
            binding.Observe(_reader);
        return !_reachedEnd;
    }
}
