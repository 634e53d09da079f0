using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

internal sealed class PgRowReader : RowReader
{
    private readonly NpgsqlBatch _batch;
    private readonly NpgsqlDataReader _reader;
    private readonly LobBinding? _binding;
    private readonly uint[] _types;
    private bool _reachedEnd;

    public PgRowReader(NpgsqlBatch batch, NpgsqlDataReader reader, LobBinding? binding)
    {
        _batch = batch;
        _reader = reader;
        _binding = binding;
        _types = new uint[reader.FieldCount - (binding?.HiddenCount ?? 0)];
        var columns = new ResultColumn[_types.Length];
        for (int i = 0; i < columns.Length; i++)
        {
            _types[i] = reader.GetDataTypeOID(i);
            columns[i] = new ResultColumn(reader.GetName(i), reader.GetDataTypeName(i));
        }

        Columns = columns;
    }

    public override IReadOnlyList<ResultColumn> Columns { get; }

    public override bool MustDrain => _binding is not null;

    /// <summary>The number of rows that the statement changed, once the reader is closed.</summary>
    public long RowsChanged { get; private set; }

    public override ValueTask<bool> ReadAsync(IoMode io) => _binding is null ? _reader.ReadAsync(io) : ReadObservedAsync(_binding, io);

    public override SqlValue GetValue(int ordinal) => PgValues.Read(_reader, ordinal, _types[ordinal]);

    public override async ValueTask CloseAsync(IoMode io)
    {
        bool closed = false;
        try
        {
            await io.DisposeAsync(_reader).ConfigureAwait(false);
            NpgsqlBatchCommand last = _batch.BatchCommands[^1];
            RowsChanged = last.StatementType is StatementType.Insert or StatementType.Update or StatementType.Delete or StatementType.Merge ? (long)last.Rows : 0;
            closed = true;
        }
        finally
        {
            _batch.Dispose();
            if (_binding is not null)
                await _binding.EndAsync(closed && _reachedEnd, io).ConfigureAwait(false);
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
