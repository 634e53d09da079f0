using System.Runtime.CompilerServices;

namespace LobDriver.Objects;

/// <summary>What a session knows about the locators that it has given its objects. It goes by instance, and keeps none of them in memory.</summary>
internal sealed class LobLedger
{
    private readonly ConditionalWeakTable<Lob, PersistentObject> _owners = [];
    private readonly ConditionalWeakTable<PersistentObject, object?> _borrowers = [];
    private readonly ConditionalWeakTable<Lob, object?> _replaced = [];
    private readonly ConditionalWeakTable<Lob, object?> _copies = [];

    /// <summary>The objects that an earlier flush saw with another's LOB, marked or not.</summary>
    public IEnumerable<PersistentObject> Borrowers => _borrowers.Select(entry => entry.Key);

    /// <summary>Gives the LOBs that an object has been assigned since its row was read.</summary>
    public static IEnumerable<(Member Member, Lob Value)> AssignedTo(PersistentObject target, ClassMap map) =>
        from place in map.LobPlaces
        let value = map.Members[place].Get(target) as Lob
        where value is not null && !ReferenceEquals(value, target.Row?.Values[place])
        select (map.Members[place], value);

    public void OnAdopted(PersistentObject owner, RowImage row)
    {
        foreach (int place in row.Map.LobPlaces)
        {
            if (row.Values[place] is Lob locator)
                _owners.AddOrUpdate(locator, owner);
        }
    }

    public PersistentObject? OwnerOf(Lob locator) => _owners.TryGetValue(locator, out PersistentObject? owner) ? owner : null;

    public void AddBorrower(PersistentObject borrower) => _borrowers.TryAdd(borrower, null);

    public void RemoveBorrower(PersistentObject borrower) => _borrowers.Remove(borrower);

    public bool IsReplaced(Lob locator) => _replaced.TryGetValue(locator, out _);

    public void OnReplaced(Lob locator) => _replaced.TryAdd(locator, null);

    public void OnRestored(Lob locator) => _replaced.Remove(locator);

    public void AddCopy(Lob copy) => _copies.Add(copy, null);

    /// <summary>Frees the session's own temporary copies among some members' values, which are stored for good.</summary>
    public void FreeCopies(IEnumerable<object?> values)
    {
        foreach (Lob value in values.OfType<Lob>())
        {
            if (_copies.Remove(value))
                value.Dispose();
        }
    }
}
