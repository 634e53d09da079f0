namespace LobDriver.Ogre;

/// <summary>
/// A graph of tables, joined attributes and constraints, in which each connected part is one schema of objects.
/// An attribute is written <c>Table.Column</c>, with the table's alias if it has one. It names no database, and is immutable.
/// </summary>
public sealed record Mapping
{
    /// <summary>The tables.</summary>
    public IReadOnlyList<MappedTable> Tables { get; init; } = [];

    /// <summary>Groups of attributes that must be equal, and become one attribute with the first one's name.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Joins { get; init; } = [];

    /// <summary>New names for attributes.</summary>
    public IReadOnlyDictionary<string, string> Rename { get; init; } = new Dictionary<string, string>();

    /// <summary>Attributes that are left out of the objects, but may be joined.</summary>
    public IReadOnlyList<string> Mask { get; init; } = [];

    /// <summary>Attributes that are left out altogether.</summary>
    public IReadOnlyList<string> Hide { get; init; } = [];

    /// <summary>Conditions that the rows must meet.</summary>
    public IReadOnlyList<MappedConstraint> Constraints { get; init; } = [];

    /// <summary>For a joined attribute of the side that has many rows, the name of the list in which the other side holds them.</summary>
    public IReadOnlyDictionary<string, string> Nest { get; init; } = new Dictionary<string, string>();

    /// <summary>For a table, a name for the schema that it is in.</summary>
    public IReadOnlyDictionary<string, string> Schemas { get; init; } = new Dictionary<string, string>();

    /// <summary>Whether two attributes of one table may be joined.</summary>
    public bool JoinsWithinTables { get; init; }

    internal MappingLines Lines { get; init; } = new();

    /// <summary>Reads a mapping's JSON. A mistake is <see cref="LobErrorCode.InvalidMapping"/>, and names its line.</summary>
    public static Mapping Parse(string json) => MappingReader.Read(json ?? throw new ArgumentNullException(nameof(json)), "the mapping");

    /// <summary>Reads a mapping file in UTF-8, UTF-16 or UTF-32.</summary>
    public static Mapping Load(string path) => IoMode.Result(MappingReader.LoadAsync(path, IoMode.Sync));

    /// <inheritdoc cref="Load(string)"/>
    public static Task<Mapping> LoadAsync(string path, CancellationToken cancellationToken = default) =>
        MappingReader.LoadAsync(path, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Writes the mapping file, which replaces an earlier one only once it is whole.</summary>
    public void Save(string path) => IoMode.Result(MappingFile.SaveAsync(path, ToJson(), IoMode.Sync));

    /// <inheritdoc cref="Save(string)"/>
    public Task SaveAsync(string path, CancellationToken cancellationToken = default) => MappingFile.SaveAsync(path, ToJson(), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives the mapping's JSON.</summary>
    public string ToJson() => MappingWriter.Write(this);

    /// <summary>Matches the mapping with a database, and works out its schemas and their SQL. A mistake is <see cref="LobErrorCode.InvalidMapping"/>, and names the nearest valid name.</summary>
    public MappingPlan Plan(LobConnection source) => IoMode.Result(Planner.PlanAsync(this, source, IoMode.Sync));

    /// <inheritdoc cref="Plan(LobConnection)"/>
    public Task<MappingPlan> PlanAsync(LobConnection source, CancellationToken cancellationToken = default) =>
        Planner.PlanAsync(this, source, IoMode.Async(cancellationToken)).AsTask();
}
