namespace LobDriver.Objects;

/// <summary>
/// The LOBs that pass between objects in one flush. A locator shows whatever its row holds,
/// so a value that one object has from another is secured before that other's row changes.
/// </summary>
internal sealed class LobHandover(ObjectSession session, IoMode io) : IDisposable
{
    // Locators are equal if they point to the same column of the same row.
    private readonly HashSet<Lob> _lost = [];
    private readonly Dictionary<Lob, Lob> _frozen = [];
    private readonly List<Lob> _replaced = [];
    private readonly List<(PersistentObject Borrower, Member Member, Lob Copy)> _copies = [];

    private LobLedger Ledger => session.Lobs;

    /// <summary>Secures the values, before anything is written. The flush inserts first, then updates in this order, and deletes last.</summary>
    public async ValueTask PrepareAsync(WorkScope work, List<PersistentObject> added, PersistentObject[] modified, List<PersistentObject> deleted)
    {
        List<Lob> assigned = [];
        foreach (PersistentObject target in added.Concat(modified))
        {
            foreach ((Member member, Lob value) in await AssignedToAsync(target).ConfigureAwait(false))
            {
                ThrowIfReplaced(member, value);
                assigned.Add(value);
                if (_lost.Contains(value) && !_frozen.ContainsKey(value))
                    _frozen[value] = await work.FreezeAsync(value, io).ConfigureAwait(false);
            }

            if (target.Row is { Map.LobPlaces.Length: > 0 } row)
                NoteLosses(target, row);
        }

        _lost.UnionWith(deleted.SelectMany(target => target.Row!.Values.OfType<Lob>()));
        if (assigned.Count + _lost.Count == 0)
            return;
        HashSet<PersistentObject> written = new([.. added, .. modified, .. deleted], ReferenceEqualityComparer.Instance);
        await FindBorrowersAsync(assigned, written).ConfigureAwait(false);
        if (_lost.Count > 0)
            await CopyForOthersAsync(written).ConfigureAwait(false);
    }

    /// <summary>Gives what to write for a member's value.</summary>
    public object? SourceOf(object? value) => value is Lob lob ? _frozen.GetValueOrDefault(lob, lob) : value;

    /// <summary>Gives the objects outside the flush their copies, once it has succeeded.</summary>
    public void Complete()
    {
        _replaced.ForEach(Ledger.OnReplaced);
        foreach ((PersistentObject borrower, Member member, Lob copy) in _copies)
        {
            Ledger.AddCopy(copy);
            member.Set(borrower, copy);
        }

        _copies.Clear();
    }

    public void Dispose() => _copies.ForEach(unused => unused.Copy.Dispose());

    private void ThrowIfReplaced(Member member, Lob value)
    {
        if (Ledger.IsReplaced(value))
        {
            throw new LobDriverException(
                LobErrorCode.ValueGone,
                $"{member.Name} has a LOB whose value an earlier flush has replaced. Nothing was written. To move a LOB, assign it and mark its new object before you flush the old one.");
        }
    }

    private void NoteLosses(PersistentObject target, RowImage row)
    {
        bool changesKey = row.ChangesKey(target);
        foreach (int place in row.Map.LobPlaces)
        {
            if (row.Values[place] is not Lob own)
                continue;
            bool isReplaced = row.IsChanged(target, place);
            if (isReplaced)
                _replaced.Add(own);
            if (isReplaced || changesKey)
                _lost.Add(own);
        }
    }

    // In a swap or a rotation, the objects that the LOBs come from have taken others, and need not be marked yet.
    private async ValueTask FindBorrowersAsync(List<Lob> assigned, HashSet<PersistentObject> written)
    {
        HashSet<PersistentObject> seen = new(written, ReferenceEqualityComparer.Instance);
        Stack<Lob> pending = new(assigned);
        while (pending.TryPop(out Lob? next))
        {
            if (Ledger.OwnerOf(next) is not { } owner || !seen.Add(owner))
                continue;
            foreach ((_, Lob value) in await AssignedToAsync(owner).ConfigureAwait(false))
            {
                Ledger.AddBorrower(owner);
                pending.Push(value);
            }
        }
    }

    private async ValueTask CopyForOthersAsync(HashSet<PersistentObject> written)
    {
        PersistentObject[] others = [.. session.Cache.Held.Union<PersistentObject>(Ledger.Borrowers, ReferenceEqualityComparer.Instance).Where(other => !written.Contains(other))];
        foreach (PersistentObject other in others)
        {
            (Member Member, Lob Value)[] assigned = await AssignedToAsync(other).ConfigureAwait(false);
            if (assigned.Length == 0)
                Ledger.RemoveBorrower(other);
            foreach ((Member member, Lob value) in assigned)
            {
                if (_lost.Contains(value) && value.IsUsable() && !Ledger.IsReplaced(value))
                    _copies.Add((other, member, await session.Connection.CopyToTemporaryAsync(value, io).ConfigureAwait(false)));
            }
        }
    }

    private async ValueTask<(Member Member, Lob Value)[]> AssignedToAsync(PersistentObject target)
    {
        ClassMap map = target.Row?.Map ?? await session.MapAsync(target.GetType(), io).ConfigureAwait(false);
        return map.LobPlaces.Length == 0 ? [] : [.. LobLedger.AssignedTo(target, map)];
    }
}
