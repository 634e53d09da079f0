using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Batches;

/// <summary>Reads large values into one spill, from which each can be read any number of times.</summary>
internal sealed class InputStaging(SpillPool spills) : IDisposable
{
    private readonly List<StagedInput> _staged = [];
    private Spill? _spill;

    public async ValueTask<StagedInput> StageAsync(LobInput input, IoMode io)
    {
        Spill spill = _spill ??= spills.Create();
        long start = spill.Length;
        bool hasNul = false;
        LobSource<byte> source = await input.OpenAsync(Encoding.UTF8, allowNul: true, io).ConfigureAwait(false);
        using var buffer = new PooledBuffer<byte>();
        for (int count; (count = await source.ReadAsync(buffer.Take(64 << 10), io).ConfigureAwait(false)) > 0;)
        {
            io.ThrowIfCancelled();
            hasNul |= input.IsText && buffer.Span[..count].Contains((byte)0);
            spill.Append(buffer.Span[..count]);
        }

        _staged.Add(new StagedInput(spill, start, spill.Length - start, input.IsText, hasNul) { National = input.IsNational });
        return _staged[^1];
    }

    public void Dispose()
    {
        _staged.ForEach(input => IoMode.Result(input.CloseAsync(IoMode.Sync)));
        _spill?.Dispose();
    }
}
