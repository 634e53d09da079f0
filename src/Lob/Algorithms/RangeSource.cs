using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A range of another LOB, which may belong to another connection.</summary>
internal sealed class RangeSource<T> : LobSource<T>
    where T : unmanaged
{
    private readonly Locator<T> _locator;
    private readonly LobHost _caller;
    private readonly UnitReader<T> _reader;

    private RangeSource(Locator<T> locator, LobHost caller, UnitReader<T> reader)
    {
        _locator = locator;
        _caller = caller;
        _reader = reader;
    }

    public override long? Length => _reader.KnownLength;

    public override bool ReadsDatabase => _locator.Identity.IsTransactional;

    /// <summary>Opens as much of the range as there is, for a call that already holds the gate of <paramref name="caller"/>.</summary>
    public static async ValueTask<RangeSource<T>> OpenAsync(Locator<T> locator, long offset, long count, LobHost caller, IoMode io, bool measure = false) =>
        new(locator, caller, await On(locator, caller, () => locator.OpenRangeAsync(offset, count, io, measure), io).ConfigureAwait(false));

    public override ValueTask<int> ReadAsync(Memory<T> buffer, IoMode io) => On(_locator, _caller, () => _reader.FillAsync(buffer, io), io);

    /// <summary>Gives the next piece, valid until the next call; empty at the end.</summary>
    public ValueTask<ReadOnlyMemory<T>> NextPieceAsync(IoMode io) => On(_locator, _caller, () => _reader.NextPieceAsync(io), io);

    public ValueTask CloseAsync(IoMode io) => _reader.CloseAsync(io);

    private static ValueTask<TResult> On<TResult>(Locator<T> locator, LobHost caller, Func<ValueTask<TResult>> call, IoMode io)
    {
        locator.ThrowIfUnusable();
        return locator.Host == caller ? call() : locator.Host.RunAsync(call, io, onlyReads: true);
    }
}
