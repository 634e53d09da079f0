using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Parameters;

/// <summary>Reads large values into one spill, from which each can be read any number of times.</summary>
internal sealed class InputStaging(SpillPool spills) : IDisposable
{
    private const int PieceSize = 64 << 10;

    private readonly List<StagedInput> _staged = [];
    private Spill? _spill;

    public async ValueTask<StagedInput> StageAsync(LobInput input, IoMode io)
    {
        _spill ??= spills.Create();
        Spill spill = _spill;
        long start = spill.Length;
        bool hasNul = false;
        LobSource<byte> source = await input.OpenAsync(Encoding.UTF8, allowNul: true, io).ConfigureAwait(false);
        using var buffer = new PooledBuffer<byte>();
        while (true)
        {
            int count = await source.ReadAsync(buffer.Take(PieceSize), io).ConfigureAwait(false);
            if (count == 0)
                break;
            io.ThrowIfCancelled();
            hasNul |= input.IsText && buffer.Span[..count].Contains((byte)0);
            spill.Append(buffer.Span[..count]);
        }

        _staged.Add(new StagedInput(spill, start, spill.Length - start, input.IsText, hasNul) { National = input.IsNational });
        return _staged[^1];
    }

    /// <summary>Gives the values with each large one that stands in several places staged, since its source can be read only once.</summary>
    public async ValueTask<SqlValue[]> StageRepeatedAsync(SqlValue[] values, IoMode io)
    {
        Dictionary<LobInput, SqlValue> staged = [];
        foreach ((LobInput input, int places) in values.Select(value => value.Reference).OfType<LobInput>().CountBy(input => input))
        {
            if (places > 1)
                staged[input] = SqlValue.FromObject(await StageAsync(input, io).ConfigureAwait(false));
        }

        return Array.ConvertAll(values, value => value.Reference is LobInput input ? staged.GetValueOrDefault(input, value) : value);
    }

    public void Dispose()
    {
        _staged.ForEach(input => IoMode.Result(input.CloseAsync(IoMode.Sync)));
        _spill?.Dispose();
    }
}
