namespace LobDriver.Ogre;

/// <summary>How a plan is read or stored.</summary>
public sealed record RunOptions
{
    /// <summary>The schemas to run; none for all.</summary>
    public IReadOnlyList<string> Schemas { get; init; } = [];

    /// <summary>An attribute to add, which holds each object's schema.</summary>
    public string? Tag { get; init; }

    /// <summary>An attribute to add, which numbers the objects. Those in lists get no number.</summary>
    public string? Number { get; init; }

    /// <summary>The first object's number.</summary>
    public long NumberFrom { get; init; } = 1;

    /// <summary>The most objects of each schema; 0 for all.</summary>
    public long Limit { get; init => field = value >= 0 ? value : throw new ArgumentOutOfRangeException(nameof(Limit)); }

    /// <summary>After how many objects, each with its lists, the store commits; 0 for once at the end.</summary>
    public int ObjectsPerCommit { get; init => field = value >= 0 ? value : throw new ArgumentOutOfRangeException(nameof(ObjectsPerCommit)); }
}
