using System.Data;
using System.Data.Common;

namespace LobDriver.Ogre;

/// <summary>One pass over a plan's schemas.</summary>
internal sealed class Run
{
    private readonly LobConnection _source;
    private readonly SourceDialect _dialect;
    private readonly RunOptions _options;
    private readonly Queue<ObjectSchema> _pending;
    private DbTransaction? _snapshot;
    private long _count;

    public Run(LobConnection source, SourceDialect dialect, IReadOnlyList<ObjectSchema> schemas, IReadOnlyList<NameConflict> conflicts, RunOptions options)
    {
        (_source, _dialect, _options) = (source, dialect, options);
        _pending = new(Choose(schemas, options));
        ObjectSchema[] all = [.. _pending.SelectMany(schema => schema.Family)];
        ThrowIfNamesClash(all, conflicts);
        CheckAddedName(options.Tag, all);
        CheckAddedName(options.Number, all);
    }

    public SchemaCursor? Current { get; private set; }

    public static IEnumerable<ObjectSchema> Choose(IReadOnlyList<ObjectSchema> schemas, RunOptions options)
    {
        return options.Schemas.Count == 0 ? schemas : options.Schemas.Select(Find).Distinct();

        ObjectSchema Find(string name) => Names.Match(schemas, schema => schema.Name, name)
            ?? throw Mistake.Unplaced($"the mapping has no schema '{name}'.{Names.Offer(name, schemas.Select(schema => schema.Name))}");
    }

    public static string Explain(IEnumerable<NameConflict> conflicts) =>
        string.Concat(conflicts.Select(conflict => $"In {conflict.Schema}, the name '{conflict.Name}' belongs to {string.Join(" and ", conflict.Attributes)}. "))
        + "Join attributes that mean the same; otherwise rename, mask or hide all but one.";

    public async ValueTask<bool> NextAsync(IoMode io)
    {
        while (Current is null || !await Current.NextAsync(io).ConfigureAwait(false))
        {
            Current?.ThrowIfListsRemain();
            await EndSchemaAsync(io).ConfigureAwait(false);
            if (!_pending.TryDequeue(out ObjectSchema? schema))
                return false;
            if (schema.Lists.Count > 0)
                await BeginSnapshotAsync(io).ConfigureAwait(false);
            Current = new SchemaCursor(schema, null, _options);
            await Current.OpenAsync(_source, io).ConfigureAwait(false);
        }

        if (_options.Number is { } number)
            Current.Values[number] = TakeNumber();
        return true;
    }

    public ValueTask CloseAsync(IoMode io)
    {
        _pending.Clear();
        return EndSchemaAsync(io);
    }

    private static void ThrowIfNamesClash(ObjectSchema[] schemas, IReadOnlyList<NameConflict> conflicts)
    {
        HashSet<string> names = [.. schemas.Select(schema => schema.Name)];
        NameConflict[] theirs = [.. conflicts.Where(conflict => names.Contains(conflict.Schema))];
        if (theirs.Length > 0)
            throw new LobDriverException(LobErrorCode.NameConflict, Explain(theirs));
    }

    private void CheckAddedName(string? added, ObjectSchema[] schemas)
    {
        if (added is null)
            return;
        if (!Names.IsValid(added))
            throw Mistake.Unplaced(Names.Rule);
        bool isTagAndNumber = string.Equals(_options.Tag, _options.Number, StringComparison.OrdinalIgnoreCase);
        IEnumerable<string?> taken = schemas.SelectMany(schema => schema.Attributes.Concat(schema.Lists.Select(list => list.ListName)));
        if (isTagAndNumber || taken.Contains(added, StringComparer.OrdinalIgnoreCase))
            throw new LobDriverException(LobErrorCode.NameConflict, $"The objects have an attribute '{added}' already. Choose another name for the tag or number.");
    }

    private long TakeNumber()
    {
        if (_options.NumberFrom > long.MaxValue - _count)
            throw new LobDriverException(LobErrorCode.TooLarge, "The objects' numbers pass the greatest 64-bit number. Start from a lower one.");
        long number = _options.NumberFrom + _count;
        _count++;
        return number;
    }

    // A parent's query and its lists' must see the same rows.
    private async ValueTask BeginSnapshotAsync(IoMode io)
    {
        IsolationLevel level = _dialect.SnapshotLevel;
        try
        {
            _snapshot = io.IsAsync ? await _source.BeginTransactionAsync(level, io.CancellationToken).ConfigureAwait(false) : _source.BeginTransaction(level);
        }
        catch (InvalidOperationException) when (_source.State == ConnectionState.Open)
        {
            // The caller has one, whose isolation then rules.
        }
    }

    // It commits, since the caller may have written on the connection meanwhile.
    private async ValueTask EndSchemaAsync(IoMode io)
    {
        (SchemaCursor? cursor, DbTransaction? snapshot) = (Current, _snapshot);
        (Current, _snapshot) = (null, null);
        try
        {
            if (cursor is not null)
                await cursor.CloseAsync(io).ConfigureAwait(false);
            if (snapshot is null || _source.State != ConnectionState.Open)
                return;
            if (io.IsAsync)
                await snapshot.CommitAsync(CancellationToken.None).ConfigureAwait(false);
            else
                snapshot.Commit();
        }
        finally
        {
            await io.DisposeAsync(snapshot).ConfigureAwait(false);
        }
    }
}
