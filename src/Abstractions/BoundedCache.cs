using System.Collections.Concurrent;

namespace LobDriver.Providers;

/// <summary>A cache for any number of threads, which starts afresh when it is full.</summary>
/// <param name="capacity">The most that the weights of its entries may add up to.</param>
internal sealed class BoundedCache<TKey, TValue>(int capacity)
    where TKey : notnull
    where TValue : class
{
    // Made by the first write, since many caches stay empty. Writes lock it, and reads do not.
    private ConcurrentDictionary<TKey, (TValue Value, int Weight)>? _entries;
    private int _weight;

    public TValue? Find(TKey key) => _entries is not null && _entries.TryGetValue(key, out var entry) ? entry.Value : null;

    public void Keep(TKey key, TValue value, int weight = 1)
    {
        ConcurrentDictionary<TKey, (TValue, int)> entries = LazyInitializer.EnsureInitialized(ref _entries, static () => new(concurrencyLevel: 1, capacity: 7));
        lock (entries)
        {
            Forget(key);
            if (_weight + weight > capacity)
            {
                entries.Clear();
                _weight = 0;
            }

            entries[key] = (value, weight);
            _weight += weight;
        }
    }

    public void Forget(TKey key)
    {
        if (_entries is not { } entries)
            return;
        lock (entries)
        {
            if (entries.TryRemove(key, out var entry))
                _weight -= entry.Weight;
        }
    }
}
