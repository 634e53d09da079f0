using System.Collections;

namespace LobDriver.Objects;

/// <summary>A row as it was read.</summary>
/// <param name="Map">Its class.</param>
/// <param name="Key">Its primary key.</param>
/// <param name="Values">What each member was given, to tell which the caller has changed.</param>
/// <param name="Witnesses">What the database gave for each member, to tell whether someone else has.</param>
internal sealed record RowImage(ClassMap Map, Ref Key, object?[] Values, object?[] Witnesses)
{
    public void CopyTo(PersistentObject target)
    {
        foreach ((int i, Member member) in Map.Members.Index())
            member.Set(target, Values[i]);
    }

    // A collection that could not be copied may have been changed in place.
    public bool IsChanged(PersistentObject target, int member) => Values[member] is ICollection and not ICloneable || !AreEqual(Values[member], Map.Members[member].Get(target));

    public bool ChangesKey(PersistentObject target) =>
        Map.Members.Index().Any(member => member.Item.Columns.Min() < Map.Key.Count && IsChanged(target, member.Index));

    /// <summary>Whether some member differs between two images of the row, and is here as in the later one.</summary>
    public bool ShowsChange(RowImage before, RowImage after) =>
        Enumerable.Range(0, Witnesses.Length).Any(i => !AreEqual(before.Witnesses[i], after.Witnesses[i]) && AreEqual(Witnesses[i], after.Witnesses[i]));

    public void ThrowIfStale(RowImage? now, PersistentObject target)
    {
        if (now is not null && !DiffersFrom(now, target))
            return;
        string change = now is null ? "deleted" : "changed";
        throw new LobDriverException(
            LobErrorCode.Conflict,
            $"The row of this {Map.Type.Name} has been {change} since it was read. Nothing was written. Refresh the object, and make the change again.");
    }

    private bool DiffersFrom(RowImage now, PersistentObject target)
    {
        for (int i = 0; i < Values.Length; i++)
        {
            // A LOB counts only if it is about to be replaced, since the object's own locator writes through.
            bool counts = !Map.Members[i].IsLob || IsChanged(target, i);
            if (counts && !AreEqual(Witnesses[i], now.Witnesses[i]))
                return true;
        }

        return false;
    }

    private static bool AreEqual(object? left, object? right) => (left, right) switch
    {
        (byte[] ours, byte[] theirs) => ours.AsSpan().SequenceEqual(theirs),
        (Array ours, Array theirs) when !ShapeOf(ours).SequenceEqual(ShapeOf(theirs)) => false,
        (ICollection ours, ICollection theirs) => ours.Count == theirs.Count && ours.Cast<object?>().Zip(theirs.Cast<object?>(), AreEqual).All(isEqual => isEqual),
        _ => Equals(left, right),
    };

    private static IEnumerable<int> ShapeOf(Array array) => Enumerable.Range(0, array.Rank).Select(array.GetLength);
}
