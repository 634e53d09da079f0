using System.Runtime.CompilerServices;

namespace LobDriver.Objects;

/// <summary>A sequence that is fetched a page at a time, so that the connection is free, and may be written to, between its items.</summary>
/// <param name="start">Gives a function that fetches the next page, or null at the end.</param>
internal sealed class Pages<T>(Func<Func<IoMode, ValueTask<IEnumerable<T>?>>> start)
{
    private const int IdsPerWord = 64;

    public Pages<TResult> Select<TResult>(Func<T, TResult> convert) => Transform(page => page.Select(convert));

    public Pages<T> Where(Func<T, bool> keep) => Transform(page => page.Where(keep));

    /// <summary>Drops an item whose id has come before. Ids are mostly dense, so each takes a bit.</summary>
    public Pages<T> Once(Func<T, long> idOf) => new(() =>
    {
        Dictionary<long, ulong> seen = [];
        return Where(item => TryAdd(seen, idOf(item))).Start();
    });

    public IEnumerable<T> Read()
    {
        Func<IoMode, ValueTask<IEnumerable<T>?>> next = start();
        while (IoMode.Result(next(IoMode.Sync)) is { } page)
        {
            foreach (T item in page)
                yield return item;
        }
    }

    public async IAsyncEnumerable<T> ReadAsync([EnumeratorCancellation] CancellationToken cancellationToken)
    {
        Func<IoMode, ValueTask<IEnumerable<T>?>> next = start();
        while (await next(IoMode.Async(cancellationToken)).ConfigureAwait(false) is { } page)
        {
            foreach (T item in page)
                yield return item;
        }
    }

    public async ValueTask ForEachPageAsync(Func<IEnumerable<T>, ValueTask> visit, IoMode io)
    {
        Func<IoMode, ValueTask<IEnumerable<T>?>> next = start();
        while (await next(io).ConfigureAwait(false) is { } page)
            await visit(page).ConfigureAwait(false);
    }

    private static bool TryAdd(Dictionary<long, ulong> seen, long id)
    {
        long place = id & (IdsPerWord - 1);
        long firstOfWord = id - place;
        ulong bit = 1UL << (int)place;
        ulong word = seen.GetValueOrDefault(firstOfWord);
        seen[firstOfWord] = word | bit;
        return (word & bit) == 0;
    }

    private Func<IoMode, ValueTask<IEnumerable<T>?>> Start() => start();

    private Pages<TResult> Transform<TResult>(Func<IEnumerable<T>, IEnumerable<TResult>> change) => new(() =>
    {
        Func<IoMode, ValueTask<IEnumerable<T>?>> next = start();
        return async io => await next(io).ConfigureAwait(false) is { } page ? change(page) : null;
    });
}
