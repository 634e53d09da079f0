using System.Buffers;
using LobDriver.Parameters;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Execution;

/// <summary>The entries added so far. Each has its own copy of its values; large ones wait in a spill.</summary>
internal sealed class PendingBatch(ConnectionSession session) : IDisposable
{
    // Pooled blocks spare the collector from copying a large batch from generation to generation.
    private const int BlockValues = 16 << 10;

    private readonly List<SqlValue[]> _blocks = [];
    private readonly List<SqlStatement> _statements = [];
    private readonly InputStaging _staging = new(session.Spills);
    private int _width;
    private int _blockShift;

    public int Count { get; private set; }

    /// <summary>One statement for a prepared batch, else one for each entry.</summary>
    public List<SqlStatement> Statements => _statements;

    public static SqlStatement Single(IReadOnlyList<SqlStatement> script)
    {
        if (script.Count > 1)
            throw new InvalidOperationException("Each entry of a batch is one statement, and this SQL holds several.");
        if (script[0].Effect >= SqlEffect.Begins)
            throw new InvalidOperationException("A batch is all or nothing, so it cannot begin or end a transaction.");
        return script[0];
    }

    public Memory<SqlValue> ParametersOf(int entry) => _width == 0 ? default : SlotsOf(entry);

    public void Add(SqlStatement statement)
    {
        _statements.Add(statement);
        Count++;
    }

    public ValueTask AddAsync(SqlStatement statement, ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        io.ThrowIfCancelled();
        ReadOnlySpan<SqlValue> values = parameters.Span;
        ParameterValues.Check(values);
        if (_statements.Count == 0)
        {
            _statements.Add(statement);
            (_width, _blockShift) = (values.Length, int.Log2(BlockValues / Math.Max(1, values.Length)));
        }
        else if (_statements[0] != statement && _statements[0].Text != statement.Text)
        {
            throw new InvalidOperationException("These values call another routine than the batch's earlier entries. Run the batch first.");
        }

        if (_width > 0 && Count >> _blockShift == _blocks.Count)
            _blocks.Add(ArrayPool<SqlValue>.Shared.Rent(_width << _blockShift));
        Memory<SqlValue> slots = _width == 0 ? default : SlotsOf(Count);
        Span<SqlValue> copy = slots.Span;
        bool hasInputs = false;
        for (int i = 0; i < values.Length; i++)
        {
            copy[i] = values[i];
            if (values[i].Kind is not (SqlValueKind.Bytes or SqlValueKind.Other))
                continue;

            // The caller may reuse an array for the next entry.
            if (values[i].Reference is Array array)
                copy[i] = values[i].Kind == SqlValueKind.Bytes ? SqlValue.From(((byte[])array).AsSpan().ToArray()) : SqlValue.FromObject(Copy(array));
            hasInputs |= values[i].Reference is LobInput;
        }

        if (hasInputs)
            return StageAndCountAsync(parameters, slots, io);
        Count++;
        return default;
    }

    public void Dispose()
    {
        _staging.Dispose();
        foreach ((int i, SqlValue[] block) in _blocks.Index())
        {
            block.AsSpan(0, (int)Math.Min(block.Length, (Count + 1L - (i << _blockShift)) * _width)).Clear();
            ArrayPool<SqlValue>.Shared.Return(block);
        }

        _blocks.Clear();
    }

    private static Array Copy(Array array)
    {
        var copy = (Array)array.Clone();
        for (int i = 0; copy is Array?[] parts && i < parts.Length; i++)
            parts[i] = parts[i] is { } part ? Copy(part) : null;
        return copy;
    }

    private Memory<SqlValue> SlotsOf(int entry) => _blocks[entry >> _blockShift].AsMemory((entry & ((1 << _blockShift) - 1)) * _width, _width);

    // A stream is read now, so that the caller may close it and bind the next.
    private ValueTask StageAndCountAsync(ReadOnlyMemory<SqlValue> parameters, Memory<SqlValue> slots, IoMode io) => session.RunAsync(
        async () =>
        {
            try
            {
                for (int i = 0; i < slots.Length; i++)
                {
                    if (slots.Span[i].Reference is not LobInput input)
                        continue;
                    StagedInput staged = await _staging.StageAsync(input, io).ConfigureAwait(false);
                    slots.Span[i] = SqlValue.FromObject(staged);
                }

                Count++;
            }
            finally
            {
                await ParameterValues.CloseInputsAsync(parameters, io).ConfigureAwait(false);
            }
        },
        io);
}
