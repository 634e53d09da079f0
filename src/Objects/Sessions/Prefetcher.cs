namespace LobDriver.Objects;

/// <summary>Follows Refs breadth first.</summary>
internal sealed class Prefetcher(ObjectSession session, Type[] only)
{
    // SQLite takes 32,766 parameters, and Oracle 1,000 values in one list.
    private const int MaxValues = 30_000;
    private const int MaxListed = 1000;

    public async ValueTask<IReadOnlyList<PersistentObject>> RunAsync(IEnumerable<PersistentObject> roots, int depth, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(roots);
        ArgumentNullException.ThrowIfNull(only);
        ArgumentOutOfRangeException.ThrowIfNegative(depth);
        await session.Journal.SettleAsync(io).ConfigureAwait(false);
        HashSet<PersistentObject> seen = new(ReferenceEqualityComparer.Instance);
        List<PersistentObject> level = [.. roots.Where(seen.Add)], reached = [];
        if (level.Exists(root => root?.Session != session))
            throw new ArgumentException("An object belongs to another session, or to none.", nameof(roots));
        for (; depth > 0 && level.Count > 0; depth--)
        {
            List<PersistentObject> next = [];
            foreach (IGrouping<Type, Ref> targets in (await TargetsAsync(level, io).ConfigureAwait(false)).GroupBy(target => target.Class, target => target.Key))
                next.AddRange((await LoadAsync(targets.Key, targets, io).ConfigureAwait(false)).Where(seen.Add));
            reached.AddRange(level = next);
        }

        return reached;
    }

    private static string ListOf(ClassMap map, int count)
    {
        string columns = string.Join(", ", map.Key.Select(name => $"t.{SqlSyntax.Quote(name)}"));
        string row = string.Join(", ", map.Key.Select(_ => "?"));
        return map.Key.Count == 1 ? $"{columns} IN ({string.Join(", ", Enumerable.Repeat(row, count))})" : $"({string.Join(" OR ", Enumerable.Repeat($"({columns}) = ({row})", count))})";
    }

    private async ValueTask<HashSet<(Type Class, Ref Key)>> TargetsAsync(List<PersistentObject> level, IoMode io)
    {
        HashSet<(Type, Ref)> targets = [];
        foreach (PersistentObject owner in level)
        {
            foreach (Member member in (await session.MapAsync(owner.GetType(), io).ConfigureAwait(false)).Members)
            {
                if (member.Target is { Class: var type } && (only.Length == 0 || only.Contains(type)) && member.Get(owner) is IObjectRef { Target: { } key })
                    targets.Add((type, key));
            }
        }

        return targets;
    }

    private async ValueTask<List<PersistentObject>> LoadAsync(Type type, IEnumerable<Ref> keys, IoMode io)
    {
        List<PersistentObject> found = [];
        List<Ref> missing = [];
        foreach (Ref key in keys)
        {
            if (session.Cache.Find(type, key) is { } known)
                found.Add(known);
            else
                missing.Add(key);
        }

        // Rows are compared one by one, which types each value by its column. SQLite limits the depth of that expression.
        ClassMap map = await session.MapAsync(type, io).ConfigureAwait(false);
        (int most, int listed) = map.Key.Count == 1 ? (MaxValues, MaxListed) : (Math.Min(MaxValues / map.Key.Count, 5000), 100);
        foreach (Ref[] part in missing.Chunk(most))
        {
            string condition = string.Join(" OR ", part.Chunk(listed).Select(list => ListOf(map, list.Length)));
            found.AddRange(await session.LoadAsync(map, condition, [.. part.SelectMany(key => map.Key.Select(name => key.GetKeyParameter(name).ToObject()))], io).ConfigureAwait(false));
        }

        return found;
    }
}
