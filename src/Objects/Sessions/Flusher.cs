namespace LobDriver.Objects;

/// <summary>One flush. Objects change only once all of it has succeeded.</summary>
internal sealed class Flusher(ObjectSession session, IoMode io) : IDisposable
{
    private readonly LobHandover _lobs = new(session, io);
    private readonly HashSet<PersistentObject> _unchanged = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<PersistentObject, RowImage> _written = new(ReferenceEqualityComparer.Instance);

    public async ValueTask RunAsync(PersistentObject[] marked)
    {
        PersistentObject[] modified = Array.FindAll(marked, target => target.State == ObjectState.Modified);
        PersistentObject[] deleted = Array.FindAll(marked, target => target.State == ObjectState.Deleted);
        var order = new FlushOrder(session, deleted, io);
        List<PersistentObject> added = await order.AddedAsync(marked).ConfigureAwait(false);
        if (added.Count + modified.Length + deleted.Length == 0)
            return;
        List<PersistentObject> referredFirst = await order.DeletedAsync().ConfigureAwait(false);

        WorkScope work = await WorkScope.BeginAsync(session.Connection, System.Data.IsolationLevel.Unspecified, io).ConfigureAwait(false);
        await work.RunAsync(
            async () =>
            {
                await _lobs.PrepareAsync(work, added, modified, referredFirst).ConfigureAwait(false);
                await InsertAllAsync(added).ConfigureAwait(false);
                await UpdateAllAsync(modified).ConfigureAwait(false);
                await DeleteAllAsync(referredFirst, order).ConfigureAwait(false);
                return true;
            },
            io).ConfigureAwait(false);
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

    private async ValueTask InsertAllAsync(List<PersistentObject> added)
    {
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
    }

    private async ValueTask UpdateAllAsync(PersistentObject[] modified)
    {
        foreach (PersistentObject target in modified)
        {
            Member[] changed = [.. target.Row!.Map.Members.Where((_, i) => target.Row.IsChanged(target, i))];
            if (changed.Length == 0)
                _unchanged.Add(target);
            await ChangeAsync(target, target.Row, changed, isChecked: true).ConfigureAwait(false);
        }
    }

    private async ValueTask DeleteAllAsync(List<PersistentObject> referredFirst, FlushOrder order)
    {
        // In a cycle a Ref's target goes before its owner, so the Ref becomes NULL first.
        HashSet<PersistentObject> outlasting = new(ReferenceEqualityComparer.Instance);
        foreach (PersistentObject target in referredFirst)
        {
            outlasting.Add(target);
            ClassMap map = target.Row!.Map;
            Member[] cut =
            [
                .. from link in order.DeletedTargets(target, map)
                   where !outlasting.Contains(link.Target) && map.CanBeNull(link.Member)
                   select link.Member,
            ];
            if (cut.Length > 0)
                await ChangeAsync(target, target.Row, cut, isChecked: true, clears: true).ConfigureAwait(false);
        }

        foreach (PersistentObject target in Enumerable.Reverse(referredFirst))
        {
            _written.Remove(target, out RowImage? afterCut);
            await ChangeAsync(target, afterCut ?? target.Row!, members: null, isChecked: true).ConfigureAwait(false);
        }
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
            IEnumerable<Member> given = members.Where(member => !map.IsLeftToDatabase(member, member.Get(target)));
            foreach (Member member in given.OrderBy(member => !Member.IsUnset(member.Get(target))))
                await AssignAsync(row, map, member, member.Get(target)).ConfigureAwait(false);
            await io.RunAsync(row.InsertRow, row.InsertRowAsync).ConfigureAwait(false);

            RowImage inserted = await map.ReadAsync(session, row, io).ConfigureAwait(false);
            _written[target] = inserted;
            return inserted;
        },
        io);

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
            int place = member.Columns[0];
            bool isEnumAsText = value is Enum && row.MetaData.Columns[place].Type.ClrType == typeof(string);
            row.UpdateObject(place + 1, isEnumAsText ? value!.ToString() : _lobs.SourceOf(value));
        }
    }
}
