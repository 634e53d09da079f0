namespace LobDriver.Objects;

/// <summary>One flush. Objects change only once all of it has succeeded.</summary>
internal sealed class Flusher(ObjectSession session, IoMode io) : IDisposable
{
    private readonly LobHandover _lobs = new(session, io);
    private readonly HashSet<PersistentObject> _unchanged = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<PersistentObject, RowImage> _written = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<(Type, Ref), PersistentObject> _doomed = [];

    private delegate IEnumerable<(Member Member, PersistentObject Target)> Links(PersistentObject owner, ClassMap map);

    public async ValueTask RunAsync(PersistentObject[] marked)
    {
        PersistentObject[] modified = Array.FindAll(marked, target => target.State == ObjectState.Modified);
        PersistentObject[] deleted = Array.FindAll(marked, target => target.State == ObjectState.Deleted);
        List<PersistentObject> added = (await OrderAsync(marked.Where(target => target.State is ObjectState.New or ObjectState.Modified), UnstoredTargets).ConfigureAwait(false)).FindAll(target => target.Row is null);
        if (added.Count + modified.Length + deleted.Length == 0)
            return;
        foreach (PersistentObject target in deleted)
            _doomed.TryAdd((target.GetType(), target.Row!.Key), target);
        List<PersistentObject> referredFirst = await OrderAsync(deleted, DeletedTargets).ConfigureAwait(false);
        WorkScope work = await WorkScope.BeginAsync(session.Connection, System.Data.IsolationLevel.Unspecified, io).ConfigureAwait(false);
        await work.RunAsync(() => WriteAsync(work, added, modified, referredFirst), io).ConfigureAwait(false);
        Complete(deleted, isCommitted: work.IsOutermost);
    }

    public void Dispose() => _lobs.Dispose();

    private void Complete(PersistentObject[] deleted, bool isCommitted)
    {
        FlushedObject[] flushed =
        [
            .. _written.Where(written => !_unchanged.Contains(written.Key)).Select(written => new FlushedObject(session, written.Key, written.Value)),
            .. deleted.Select(target => new FlushedObject(session, target, after: null)),
        ];
        _lobs.Complete();
        foreach (PersistentObject target in deleted)
            target.Mark(ObjectState.Transient);
        foreach ((PersistentObject target, RowImage row) in _written)
            session.Adopt(target, row);
        if (isCommitted)
            Array.ForEach(flushed, one => one.OnCommitted());
        else
            session.Journal.Add(flushed);
    }

    private static bool IsUnset(object? value) => value is null || (value.GetType().IsValueType && value.Equals(Activator.CreateInstance(value.GetType())));

    private IEnumerable<(Member Member, PersistentObject Target)> DeletedTargets(PersistentObject owner, ClassMap map) =>
        from member in map.Members.Index()
        let target = owner.Row!.Values[member.Index] is IObjectRef { Target: { } key } ? _doomed.GetValueOrDefault((member.Item.Target!.Value.Class, key)) : null
        where target is not null
        select (member.Item, target);

    private IEnumerable<(Member Member, PersistentObject Target)> UnstoredTargets(PersistentObject owner, ClassMap map) =>
        from member in map.Members
        let target = member.Target is null ? null : (member.Get(owner) as IObjectRef)?.Unstored
        where target is not null
        select (target.Session ?? session) == session ? (member, target) : throw new InvalidOperationException($"{member.Name} refers to a new object of another session.");

    // The second pass sees to it that a cycle is cut at a Ref that can be NULL.
    private async ValueTask<List<PersistentObject>> OrderAsync(IEnumerable<PersistentObject> roots, Links linksOf) => await TargetsFirstAsync(
        await TargetsFirstAsync(roots, linksOf).ConfigureAwait(false), (owner, map) => linksOf(owner, map).Where(link => !map.CanBeNull(link.Member))).ConfigureAwait(false);

    /// <summary>Gives the roots and all that they lead to, each after its targets as far as cycles allow. A long chain must not use the stack.</summary>
    private async ValueTask<List<PersistentObject>> TargetsFirstAsync(IEnumerable<PersistentObject> roots, Links linksOf)
    {
        List<PersistentObject> order = [];
        HashSet<PersistentObject> seen = new(ReferenceEqualityComparer.Instance);
        Stack<(PersistentObject Target, bool IsDone)> pending = new(roots.Reverse().Select(root => (root, false)));
        while (pending.TryPop(out var next))
        {
            if (next.IsDone)
                order.Add(next.Target);
            if (next.IsDone || !seen.Add(next.Target))
                continue;
            pending.Push((next.Target, true));
            foreach ((_, PersistentObject target) in linksOf(next.Target, await session.MapAsync(next.Target.GetType(), io).ConfigureAwait(false)))
                pending.Push((target, false));
        }

        return order;
    }

    private async ValueTask<bool> WriteAsync(WorkScope work, List<PersistentObject> added, PersistentObject[] modified, List<PersistentObject> deleted)
    {
        await _lobs.PrepareAsync(work, added, modified, deleted).ConfigureAwait(false);
        List<(PersistentObject Target, Member[] Members)> unfinished = [];
        foreach (PersistentObject target in added)
        {
            // In a cycle a Ref's target has no key yet. It starts as NULL, and is set once all are in.
            ClassMap map = await session.MapAsync(target.GetType(), io).ConfigureAwait(false);
            Member[] later = [.. map.Members.Where(member => member.Get(target) is IObjectRef typed && KeyOf(typed) is null)];
            await InsertAsync(target, map, map.Members.Except(later)).ConfigureAwait(false);
            if (later.Length > 0)
                unfinished.Add((target, later));
        }

        foreach ((PersistentObject target, Member[] members) in unfinished)
            await ChangeAsync(target, _written[target], members, isChecked: false).ConfigureAwait(false);
        foreach (PersistentObject target in modified)
        {
            Member[] changed = [.. target.Row!.Map.Members.Where((_, i) => target.Row.IsChanged(target, i))];
            if (changed.Length == 0)
                _unchanged.Add(target);
            await ChangeAsync(target, target.Row, changed, isChecked: true).ConfigureAwait(false);
        }

        await DeleteAsync(deleted).ConfigureAwait(false);
        return true;
    }

    private async ValueTask DeleteAsync(List<PersistentObject> referredFirst)
    {
        // In a cycle a Ref's target goes before its owner, so the Ref becomes NULL first.
        HashSet<PersistentObject> outlasting = new(ReferenceEqualityComparer.Instance);
        foreach (PersistentObject target in referredFirst)
        {
            outlasting.Add(target);
            ClassMap map = target.Row!.Map;
            if (DeletedTargets(target, map).Where(link => !outlasting.Contains(link.Target) && map.CanBeNull(link.Member)).Select(link => link.Member).ToArray() is [_, ..] cut)
                await ChangeAsync(target, target.Row, cut, isChecked: true, clears: true).ConfigureAwait(false);
        }

        foreach (PersistentObject target in Enumerable.Reverse(referredFirst))
            await ChangeAsync(target, _written.Remove(target, out RowImage? cut) ? cut : target.Row!, null, isChecked: true).ConfigureAwait(false);
    }

    private ValueTask<RowImage> InsertAsync(PersistentObject target, ClassMap map, IEnumerable<Member> members) => map.SelectAsync(
        session.Connection,
        "1 = 0",
        [],
        ResultSetConcurrency.Updatable,
        async row =>
        {
            row.MoveToInsertRow();

            // Of two members for one column, the one that has a value comes last.
            foreach (Member member in members.Where(member => !IsLeftToDatabase(map, member, member.Get(target))).OrderBy(member => !IsUnset(member.Get(target))))
                await AssignAsync(row, map, member, member.Get(target)).ConfigureAwait(false);
            await io.RunAsync(row.InsertRow, row.InsertRowAsync).ConfigureAwait(false);
            return _written[target] = await map.ReadAsync(session, row, io).ConfigureAwait(false);
        },
        io);

    private static bool IsLeftToDatabase(ClassMap map, Member member, object? value) => map.Columns[member.Columns[0]] is var column && (column.IsGenerated
        || (IsUnset(value) && (column.IsAutoIncrement || (column.Default is not null && (member.Columns[0] < map.Key.Count || (value is null && !column.IsNullable))))));

    /// <summary>Updates some members, or with null deletes the row. The cursor makes sure that nothing comes between the check and the change.</summary>
    private ValueTask<bool> ChangeAsync(PersistentObject target, RowImage before, Member[]? members, bool isChecked, bool clears = false) => before.Map.SelectRowAsync(
        session.Connection,
        before.Key,
        locking: "",
        ResultSetConcurrency.Updatable,
        async row =>
        {
            RowImage? now = await row.NextAsync(io).ConfigureAwait(false) ? await before.Map.ReadAsync(session, row, io).ConfigureAwait(false) : null;
            if (isChecked || now is null)
                before.ThrowIfStale(now, target);
            foreach (Member member in members ?? [])
                await AssignAsync(row, before.Map, member, clears ? null : member.Get(target)).ConfigureAwait(false);
            if (members is null)
            {
                await io.RunAsync(row.DeleteRow, row.DeleteRowAsync).ConfigureAwait(false);
                return true;
            }

            await io.RunAsync(row.UpdateRow, row.UpdateRowAsync).ConfigureAwait(false);
            _written[target] = await before.Map.ReadAsync(session, row, io).ConfigureAwait(false);
            return true;
        },
        io);

    private Ref? KeyOf(IObjectRef typed) => typed.Target ?? _written.GetValueOrDefault(typed.Unstored!)?.Key;

    private async ValueTask AssignAsync(ResultSet row, ClassMap map, Member member, object? value)
    {
        if (member.Property.PropertyType == typeof(Ref))
        {
            await row.UpdateRefAsync(member.Columns[0] + 1, (Ref?)value, io).ConfigureAwait(false);
        }
        else if (member.Target is var (_, table, names) && value is IObjectRef typed)
        {
            Ref key = KeyOf(typed)!;
            foreach ((int column, string name) in member.Columns.Zip(names))
            {
                object? part = key.Table == table.Name ? key.GetKeyParameter(name).ToObject() : null;
                row.UpdateObject(column + 1, part ?? throw new LobDriverException(LobErrorCode.TypeMismatch, $"{member.Name} must point into {table.Name}, by its primary key."));
            }
        }
        else if (member.Columns.Length > 1)
        {
            foreach (int column in map.NullColumnsOf(member))
                row.UpdateObject(column + 1, null);
        }
        else
        {
            row.UpdateObject(member.Columns[0] + 1, value is Enum && row.MetaData.Columns[member.Columns[0]].Type.ClrType == typeof(string) ? value.ToString() : _lobs.SourceOf(value));
        }
    }
}
