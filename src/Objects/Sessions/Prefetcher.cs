namespace LobDriver.Objects;

/// <summary>Follows Refs breadth first.</summary>
internal sealed class Prefetcher(ObjectSession session, Type[] only)
{
    // SQLite takes 32,766 parameters, and Oracle 1,000 values in one list.
    private const int MaxValues = 30_000;
    private const int MaxListed = 1000;

    // Keys of several columns are compared one by one, which types each value by its column. SQLite limits the depth of that expression.
    private const int MaxComparedRows = 5000;
    private const int MaxComparedInGroup = 100;

    public async ValueTask<IReadOnlyList<PersistentObject>> RunAsync(IEnumerable<PersistentObject> roots, int depth, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(roots);
        ArgumentNullException.ThrowIfNull(only);
        ArgumentOutOfRangeException.ThrowIfNegative(depth);
        await session.Journal.SettleAsync(io).ConfigureAwait(false);
        HashSet<PersistentObject> seen = new(ReferenceEqualityComparer.Instance);
        List<PersistentObject> level = [.. roots.Where(seen.Add)];
        List<PersistentObject> reached = [];
        if (level.Exists(root => root?.Session != session))
            throw new ArgumentException("An object belongs to another session, or to none.", nameof(roots));
        for (; depth > 0 && level.Count > 0; depth--)
        {
            List<PersistentObject> next = [];
            HashSet<(Type Class, Ref Key)> targets = await TargetsAsync(level, io).ConfigureAwait(false);
            foreach (IGrouping<Type, Ref> keys in targets.GroupBy(target => target.Class, target => target.Key))
            {
                List<PersistentObject> loaded = await LoadAsync(keys.Key, keys, io).ConfigureAwait(false);
                next.AddRange(loaded.Where(seen.Add));
            }

            reached.AddRange(next);
            level = next;
        }

        return reached;
    }

    private static string ListOf(ClassMap map, int count)
    {
        string columns = string.Join(", ", map.Key.Select(name => $"t.{SqlSyntax.Quote(name)}"));
        string row = string.Join(", ", map.Key.Select(_ => "?"));
        if (map.Key.Count == 1)
            return $"{columns} IN ({string.Join(", ", Enumerable.Repeat(row, count))})";
        string comparison = $"({columns}) = ({row})";
        return $"({string.Join(" OR ", Enumerable.Repeat(comparison, count))})";
    }

    private bool Follows(Type type) => only.Length == 0 || only.Contains(type);

    private async ValueTask<HashSet<(Type Class, Ref Key)>> TargetsAsync(List<PersistentObject> level, IoMode io)
    {
        HashSet<(Type, Ref)> targets = [];
        foreach (PersistentObject owner in level)
        {
            foreach (Member member in (await session.MapAsync(owner.GetType(), io).ConfigureAwait(false)).Members)
            {
                if (member.Target is not { Class: var type } || !Follows(type))
                    continue;
                if (member.Get(owner) is IObjectRef { Target: { } key })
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

        ClassMap map = await session.MapAsync(type, io).ConfigureAwait(false);
        (int most, int listed) = map.Key.Count == 1 ? (MaxValues, MaxListed) : (Math.Min(MaxValues / map.Key.Count, MaxComparedRows), MaxComparedInGroup);
        foreach (Ref[] part in missing.Chunk(most))
        {
            string condition = string.Join(" OR ", part.Chunk(listed).Select(list => ListOf(map, list.Length)));
            object?[] values = [.. part.SelectMany(key => map.Key.Select(name => key.GetKeyParameter(name).ToObject()))];
            found.AddRange(await session.LoadAsync(map, condition, values, io).ConfigureAwait(false));
        }

        return found;
    }
}
