using System.Runtime.CompilerServices;

namespace LobDriver.Objects;

/// <summary>A high/low sequence. The database gives each high once, and the ids below the next need no round trip.</summary>
internal sealed class IdSequence(StoreCore core)
{
    public const int LowBits = 10;

    private static readonly ConditionalWeakTable<LobConnection, StrongBox<long>> Greatest = [];

    private readonly StrongBox<long> _greatest = Greatest.GetOrCreateValue(core.Db);
    private long _high;
    private long _next;
    private (object, long) _takenIn;

    /// <summary>The greatest high that any store has taken on this connection, since one's rollback undoes the others' too.</summary>
    public long High => _greatest.Value;

    /// <summary>Whether the next id needs no round trip.</summary>
    public bool HasNext => HasLowLeft && !MayHaveLostHigh;

    private bool HasLowLeft => _high > 0 && _next >> LowBits == _high;

    // A high that was rolled back may go to another connection.
    private bool MayHaveLostHigh => core.Dialect.RollsHighsBack && _takenIn != core.Epoch;

    /// <summary>Gives an id, inside a transaction unless one is at hand.</summary>
    public async ValueTask<long> NextAsync(IoMode io)
    {
        if (!HasNext)
            await TakeHighAsync(io).ConfigureAwait(false);
        long id = _next;
        _next++;
        return id;
    }

    /// <summary>Gives the last high that any connection has taken.</summary>
    public async ValueTask<long> ReadHighAsync(IoMode io) => await core.Db.NumberAsync(core.Dialect.LastHighSql, io).ConfigureAwait(false) ?? 0;

    /// <summary>Whether any connection has taken a high.</summary>
    public async ValueTask<bool> HasGivenAnyAsync(IoMode io) => await core.Db.NumberAsync(core.Dialect.AnyHighSql, io).ConfigureAwait(false) > 0;

    /// <summary>Keeps all highs up to one from being given.</summary>
    public async ValueTask ReserveAsync(long high, IoMode io) => await core.Db.ChangeAsync(core.Dialect.ReserveHighsSql, io, high).ConfigureAwait(false);

    private async ValueTask TakeHighAsync(IoMode io)
    {
        _high = await core.Dialect.TakeHighAsync(core.Db, High, io).ConfigureAwait(false) ?? throw StoreErrors.Damaged("it has no sequence");
        _next = _high * (1L << LowBits);
        _takenIn = core.Epoch;
        _greatest.Value = Math.Max(High, _high);
    }
}
