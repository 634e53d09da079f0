using System.Runtime.InteropServices;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Parks pieces in a spill, so that nothing is written unless all have arrived. Each LOB's pieces follow one another from its offset.</summary>
internal sealed class PieceWriter<T> : IDisposable
    where T : unmanaged
{
    private const int SuppliedPiece = 64 << 10;

    private readonly LobRange<T>[] _targets;
    private readonly List<(int Index, long At, long Count)> _runs = [];
    private readonly long[] _received;
    private readonly Spill? _parked;

    public PieceWriter(LobRange<T>[] targets)
    {
        foreach (LobRange<T> target in targets)
            target.Lob.ThrowIfNotWritable();
        _targets = targets;
        _received = new long[targets.Length];
        _parked = targets.Length == 0 ? null : targets[0].Lob.Host.Spills.Create();
    }

    public void Add(int index, ReadOnlySpan<T> data)
    {
        if (index < 0 || index >= _targets.Length)
            throw new ArgumentOutOfRangeException(nameof(index), index, "A piece's index must be that of one of the targets, counted from 0.");
        _received[index] += data.Length;
        if (_received[index] > _targets[index].Count)
            throw new ArgumentException(FormattableString.Invariant($"The pieces for target {index} are longer than its length."), nameof(data));
        if (_runs is [.., var last] && last.Index == index)
            _runs[^1] = last with { Count = last.Count + data.Length };
        else
            _runs.Add((index, _parked!.Length, data.Length));
        _parked!.Append(MemoryMarshal.AsBytes(data));
    }

    /// <summary>Asks for each target's data in turn, until the callback gives none or the target's length is reached.</summary>
    public async ValueTask AddAllAsync(Func<int, Memory<T>, ValueTask<int>> fill, IoMode io)
    {
        using var buffer = new PooledBuffer<T>();
        for (int index = 0; index < _targets.Length; index++)
        {
            while (_received[index] < _targets[index].Count)
            {
                long missing = _targets[index].Count - _received[index];
                Memory<T> piece = buffer.Take((int)Math.Min(SuppliedPiece, missing));
                int count = await fill(index, piece).ConfigureAwait(false);
                if (count == 0)
                    break;
                io.ThrowIfCancelled();
                Add(index, piece.Span[..count]);
            }
        }
    }

    public async ValueTask<long[]> WriteAsync(IoMode io)
    {
        RangeWrite<T>[] writes = [.. _runs.GroupBy(run => run.Index).OrderBy(runs => runs.Key).Select(Join)];
        await new ArrayWriter<T>(writes).RunAsync(io).ConfigureAwait(false);
        return _received;
    }

    public void Dispose() => _parked?.Dispose();

    private RangeWrite<T> Join(IGrouping<int, (int Index, long At, long Count)> runs)
    {
        LobRange<T> target = _targets[runs.Key];
        LobSource<T>[] parts = [.. runs.Select(run => new SpillRange<T>(_parked!, run.At, run.Count))];
        return new RangeWrite<T>(target.Lob, target.Offset, new ConcatSource<T>(parts));
    }
}
