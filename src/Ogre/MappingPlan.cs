namespace LobDriver.Ogre;

/// <summary>A mapping as it applies to one database, ready to run on the connection that it was made with.</summary>
public sealed class MappingPlan
{
    private readonly LobConnection _source;
    private readonly SourceDialect _dialect;

    internal MappingPlan(LobConnection source, SourceDialect dialect, Mapping mapping, IReadOnlyList<SourceTable> tables, IReadOnlyList<ObjectSchema> schemas, IReadOnlyList<NameConflict> conflicts) =>
        (_source, _dialect, Mapping, Tables, Schemas, Conflicts) = (source, dialect, mapping, tables, schemas, conflicts);

    /// <summary>The mapping, with each name as the database spells it.</summary>
    public Mapping Mapping { get; }

    /// <summary>The schemas, in the order of their first tables.</summary>
    public IReadOnlyList<ObjectSchema> Schemas { get; }

    /// <summary>The names that clash. A run of their schema fails with <see cref="LobErrorCode.NameConflict"/>.</summary>
    public IReadOnlyList<NameConflict> Conflicts { get; }

    internal IReadOnlyList<SourceTable> Tables { get; }

    /// <summary>Lists the foreign keys between the mapping's tables that it does not join yet.</summary>
    public IReadOnlyList<JoinSuggestion> SuggestJoins() => IoMode.Result(Suggestions.FindAsync(_source, Tables, IoMode.Sync));

    /// <inheritdoc cref="SuggestJoins()"/>
    public Task<IReadOnlyList<JoinSuggestion>> SuggestJoinsAsync(CancellationToken cancellationToken = default) =>
        Suggestions.FindAsync(_source, Tables, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives a reader of the objects. Nothing is sent until it moves.</summary>
    public ObjectReader Read(RunOptions? options = null) => new(new Run(_source, _dialect, Schemas, Conflicts, options ?? new()));

    /// <summary>Adds the objects to a store, in bounded memory. A cancellation or failure keeps none, or with <see cref="RunOptions.ObjectsPerCommit"/> those that were committed.</summary>
    /// <returns>How many there were, not counting those in lists. The progress counts the same.</returns>
    public long Populate(ObjectStore store, RunOptions? options = null, IProgress<long>? progress = null) =>
        IoMode.Result(new Populator(store, options ?? new(), progress, IoMode.Sync).RunAsync(Read(options)));

    /// <inheritdoc cref="Populate(ObjectStore, RunOptions, IProgress{long})"/>
    public Task<long> PopulateAsync(ObjectStore store, RunOptions? options = null, IProgress<long>? progress = null, CancellationToken cancellationToken = default) =>
        new Populator(store, options ?? new(), progress, IoMode.Async(cancellationToken)).RunAsync(Read(options)).AsTask();
}
