using System.Collections.ObjectModel;

namespace LobDriver.Catalog;

/// <summary>An immutable list that compares and prints by content, so that a record that holds one does too.</summary>
internal sealed class NameList(IEnumerable<string> names) : ReadOnlyCollection<string>([.. names])
{
    public override bool Equals(object? obj) => obj is NameList other && this.SequenceEqual(other);

    public override int GetHashCode() => this.Aggregate(0, HashCode.Combine);

    public override string ToString() => $"({string.Join(", ", this)})";
}
