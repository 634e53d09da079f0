namespace LobDriver.Objects;

/// <summary>Orders the objects of one flush by their Refs, so that foreign keys hold after each statement.</summary>
internal sealed class FlushOrder(ObjectSession session, PersistentObject[] deleted, IoMode io)
{
    private readonly Dictionary<(Type, Ref), PersistentObject> _doomed = ByRow(deleted);

    private delegate IEnumerable<(Member Member, PersistentObject Target)> Links(PersistentObject owner, ClassMap map);

    /// <summary>Gives the objects without a row that are marked, or that marked ones lead to. Each comes after those that it refers to.</summary>
    public async ValueTask<List<PersistentObject>> AddedAsync(PersistentObject[] marked)
    {
        IEnumerable<PersistentObject> written = marked.Where(target => target.State is ObjectState.New or ObjectState.Modified);
        List<PersistentObject> reached = await OrderAsync(written, UnstoredTargets).ConfigureAwait(false);
        return reached.FindAll(target => target.Row is null);
    }

    /// <summary>Gives the deleted objects, each after those that it refers to.</summary>
    public ValueTask<List<PersistentObject>> DeletedAsync() => OrderAsync(deleted, DeletedTargets);

    /// <summary>Gives the Refs in an object's row that point to rows which this flush deletes.</summary>
    public IEnumerable<(Member Member, PersistentObject Target)> DeletedTargets(PersistentObject owner, ClassMap map)
    {
        foreach ((int place, Member member) in map.Members.Index())
        {
            if (owner.Row!.Values[place] is not IObjectRef { Target: { } key })
                continue;
            if (_doomed.TryGetValue((member.Target!.Value.Class, key), out PersistentObject? target))
                yield return (member, target);
        }
    }

    private static Dictionary<(Type, Ref), PersistentObject> ByRow(PersistentObject[] objects)
    {
        Dictionary<(Type, Ref), PersistentObject> byRow = [];
        foreach (PersistentObject target in objects)
            byRow.TryAdd((target.GetType(), target.Row!.Key), target);
        return byRow;
    }

    private IEnumerable<(Member Member, PersistentObject Target)> UnstoredTargets(PersistentObject owner, ClassMap map)
    {
        foreach (Member member in map.Members)
        {
            if (member.Target is null || member.Get(owner) is not IObjectRef { Unstored: { } target })
                continue;
            if (target.Session is { } other && other != session)
                throw new InvalidOperationException($"{member.Name} refers to a new object of another session.");
            yield return (member, target);
        }
    }

    private async ValueTask<List<PersistentObject>> OrderAsync(IEnumerable<PersistentObject> roots, Links linksOf)
    {
        List<PersistentObject> reached = await TargetsFirstAsync(roots, linksOf).ConfigureAwait(false);

        // The second pass sees to it that a cycle is cut at a Ref that can be NULL.
        return await TargetsFirstAsync(reached, (owner, map) => linksOf(owner, map).Where(link => !map.CanBeNull(link.Member))).ConfigureAwait(false);
    }

    /// <summary>Gives the roots and all that they lead to, each after its targets as far as cycles allow. A long chain must not use the stack.</summary>
    private async ValueTask<List<PersistentObject>> TargetsFirstAsync(IEnumerable<PersistentObject> roots, Links linksOf)
    {
        List<PersistentObject> order = [];
        HashSet<PersistentObject> seen = new(ReferenceEqualityComparer.Instance);
        Stack<(PersistentObject Target, bool IsDone)> pending = new(roots.Reverse().Select(root => (root, false)));
        while (pending.TryPop(out var next))
        {
            if (next.IsDone)
            {
                order.Add(next.Target);
                continue;
            }

            if (!seen.Add(next.Target))
                continue;
            pending.Push((next.Target, true));
            ClassMap map = await session.MapAsync(next.Target.GetType(), io).ConfigureAwait(false);
            foreach ((_, PersistentObject target) in linksOf(next.Target, map))
                pending.Push((target, false));
        }

        return order;
    }
}
