namespace LobDriver.Objects;

/// <summary>The ids of names. They form a tree of namespaces, schemas and attributes, from which nothing is removed.</summary>
internal sealed class StoreNames(StoreCore core)
{
    private const int MaxLength = 500;
    private const int MaxCached = 16 << 10;

    private readonly Dictionary<(long Parent, string Name), long> _ids = [];
    private (object, long) _readIn;

    public static string Check(string name, string parameter, bool mayBeEmpty = false)
    {
        ArgumentNullException.ThrowIfNull(name, parameter);
        bool fits = name.Length <= MaxLength && (name.Length > 0 || mayBeEmpty);
        if (!fits || !IsStorable(name))
            throw new ArgumentException(FormattableString.Invariant($"A name has 1 to {MaxLength} characters, none of them NUL or half a surrogate pair."), parameter);
        return name;
    }

    public static string CheckSchema(string schema)
    {
        Check(schema, nameof(schema));
        if (CollectionKinds.Includes(schema))
            throw new ArgumentException("Schemas whose names start with $ are the store's own.", nameof(schema));
        return schema;
    }

    /// <summary>Gives the id of the namespace, or of a schema in it, or of an attribute of that; null if it has none.</summary>
    public async ValueTask<long?> FindAsync(string[] path, IoMode io)
    {
        long? id = 0;
        foreach (string name in path.Prepend(core.Options.Namespace))
            id = id is { } parent ? await FindAsync(parent, name, io).ConfigureAwait(false) : null;
        return id;
    }

    public async ValueTask<long> InternAsync(string[] path, IoMode io)
    {
        long id = 0;
        foreach (string name in path.Prepend(core.Options.Namespace))
            id = await InternAsync(id, name, io).ConfigureAwait(false);
        return id;
    }

    public async ValueTask<long> InternAsync(long parent, string name, IoMode io)
    {
        if (await FindAsync(parent, name, io).ConfigureAwait(false) is { } known)
            return known;
        long id = await core.Ids.NextAsync(io).ConfigureAwait(false);
        await core.Db.ChangeAsync(core.Dialect.AddNameSql, io, id, parent, name).ConfigureAwait(false);

        // Another connection may have come first.
        return (await FindAsync(parent, name, io).ConfigureAwait(false))!.Value;
    }

    public async ValueTask<long?> FindAsync(long parent, string name, IoMode io)
    {
        if (_readIn != core.Epoch || _ids.Count == MaxCached)
            _ids.Clear();
        _readIn = core.Epoch;
        if (_ids.TryGetValue((parent, name), out long known))
            return known;
        long? found = await core.Db.NumberAsync($"SELECT id FROM {StoreTables.Names} WHERE parent = ? AND name = ?", io, parent, name).ConfigureAwait(false);
        if (found is { } id && await core.Db.CanCacheAsync(io).ConfigureAwait(false))
            _ids[(parent, name)] = id;
        return found;
    }

    private static bool IsStorable(string name) => !name.Contains('\0', StringComparison.Ordinal) && Surrogates.FindHalfPair(name) < 0;
}
