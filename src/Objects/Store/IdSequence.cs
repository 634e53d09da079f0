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

    /// <summary>SQLite rolls a high back with its transaction, and may then give it to another connection.</summary>
    public bool HasNext => _next >> LowBits == _high && _high > 0 && (!core.IsSqlite || _takenIn == core.Epoch);

    /// <summary>Gives an id, inside a transaction unless one is at hand.</summary>
    public async ValueTask<long> NextAsync(IoMode io)
    {
        if (!HasNext)
        {
            long? high = core.IsSqlite
                ? await core.Db.NumberAsync($"UPDATE {StoreTables.Store} SET high = max(high, ?) + 1 RETURNING high", io, High).ConfigureAwait(false)
                : await core.Db.NumberAsync($"SELECT pg_catalog.nextval('{StoreTables.Highs}')", io).ConfigureAwait(false);
            _high = high ?? throw StoreErrors.Damaged("it has no sequence");
            (_next, _takenIn, _greatest.Value) = (_high * (1L << LowBits), core.Epoch, Math.Max(High, _high));
        }

        return _next++;
    }

    /// <summary>Gives the last high that any connection has taken.</summary>
    public async ValueTask<long> ReadHighAsync(IoMode io) =>
        await core.Db.NumberAsync(core.IsSqlite ? $"SELECT high FROM {StoreTables.Store}" : $"SELECT last_value FROM {StoreTables.Highs}", io).ConfigureAwait(false) ?? 0;

    /// <summary>Whether any connection has taken a high.</summary>
    public async ValueTask<bool> HasGivenAnyAsync(IoMode io) => await core.Db.NumberAsync(
        core.IsSqlite ? $"SELECT count(*) FROM {StoreTables.Store} WHERE high > 0" : $"SELECT count(*) FROM {StoreTables.Highs} WHERE is_called", io).ConfigureAwait(false) > 0;

    /// <summary>Keeps all highs up to one from being given.</summary>
    public async ValueTask ReserveAsync(long high, IoMode io) => await core.Db.ChangeAsync(
        core.IsSqlite ? $"UPDATE {StoreTables.Store} SET high = max(high, ?)" : $"SELECT pg_catalog.setval('{StoreTables.Highs}', greatest(last_value, ?)) FROM {StoreTables.Highs}", io, high).ConfigureAwait(false);
}
