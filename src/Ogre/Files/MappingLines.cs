namespace LobDriver.Ogre;

/// <summary>Where in its file each part of one mapping stood. The reader fills it, and the mapping carries it through <c>with</c>.</summary>
internal sealed class MappingLines
{
    // By instance, since one name may stand on several lines, and an edit may move it to another index.
    private readonly Dictionary<object, string> _places = new(ReferenceEqualityComparer.Instance);

    /// <summary>Notes the place of a name, a join or a constraint.</summary>
    public void Add(object part, string place) => _places[part] = place;

    /// <summary>Gives a mistake that names the part's line, if it has one.</summary>
    public LobDriverException MistakeIn(object part, string what) => _places.TryGetValue(part, out string? place) ? Mistake.At(place, what) : Mistake.Unplaced(what);

    /// <summary>All are equal, so that the lines take no part in the equality of the record that carries them.</summary>
    public override bool Equals(object? obj) => obj is MappingLines;

    public override int GetHashCode() => 0;
}
