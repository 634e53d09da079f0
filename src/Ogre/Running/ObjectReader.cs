namespace LobDriver.Ogre;

/// <summary>Moves through a plan's objects, schema by schema, or through one list of the current object.</summary>
/// <remarks>It shares the connection's rule of one caller at a time.</remarks>
public sealed class ObjectReader : IDisposable, IAsyncDisposable
{
    private readonly Run? _run;
    private readonly SchemaCursor? _list;

    internal ObjectReader(Run run) => _run = run;

    internal ObjectReader(SchemaCursor list) => _list = list;

    /// <summary>The current object's schema.</summary>
    public ObjectSchema Schema => Cursor.Schema;

    /// <summary>The current object's attributes, in order and without those that are NULL. A LOB is a Blob or Clob, which ends with the next move.</summary>
    public IReadOnlyDictionary<string, object> Values => Cursor.Values;

    /// <summary>A reader for each of <see cref="ObjectSchema.Lists"/>, which gives the current object's elements.</summary>
    public IReadOnlyList<ObjectReader> Lists => Cursor.Readers;

    private SchemaCursor Cursor => _list ?? _run!.Current ?? throw new InvalidOperationException("The reader is not on an object. Call Next, and read only while it returns true.");

    /// <summary>Moves to the next object, and says whether there is one.</summary>
    public bool Next() => IoMode.Result(NextAsync(IoMode.Sync));

    /// <inheritdoc cref="Next()"/>
    public Task<bool> NextAsync(CancellationToken cancellationToken = default) => NextAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <inheritdoc/>
    public void Dispose() => IoMode.Result(_run?.CloseAsync(IoMode.Sync) ?? default);

    /// <inheritdoc/>
    public ValueTask DisposeAsync() => _run?.CloseAsync(IoMode.Async(default)) ?? default;

    internal ValueTask<bool> NextAsync(IoMode io) => _run is null ? _list!.NextAsync(io) : _run.NextAsync(io);
}
