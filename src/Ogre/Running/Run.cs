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

    public Run(LobConnection source, SourceDialect dialect, MappingPlan plan, RunOptions options)
    {
        (_source, _dialect, _options) = (source, dialect, options);
        _pending = new(Choose(plan, options));
        HashSet<string> names = [.. _pending.SelectMany(schema => schema.Family).Select(schema => schema.Name)];
        if (plan.Conflicts.Where(conflict => names.Contains(conflict.Schema)).ToArray() is [_, ..] conflicts)
            throw new LobDriverException(LobErrorCode.NameConflict, Explain(conflicts));
        foreach (string added in new[] { options.Tag, options.Number }.OfType<string>().Select(Planner.CheckName))
        {
            if (string.Equals(options.Tag, options.Number, StringComparison.OrdinalIgnoreCase) || _pending.SelectMany(schema => schema.Family).Any(schema => schema.Attributes.Concat(schema.Lists.Select(list => list.ListName)).Contains(added, StringComparer.OrdinalIgnoreCase)))
                throw new LobDriverException(LobErrorCode.NameConflict, $"The objects have an attribute '{added}' already. Choose another name for the tag or number.");
        }
    }

    public SchemaCursor? Current { get; private set; }

    public static IEnumerable<ObjectSchema> Choose(MappingPlan plan, RunOptions options) => options.Schemas.Count == 0 ? plan.Schemas : options.Schemas
        .Select(name => Mistake.Match(plan.Schemas, schema => schema.Name, name) ?? throw Mistake.In(name, $"the mapping has no schema '{name}'.{Mistake.Offer(name, plan.Schemas.Select(schema => schema.Name))}"))
        .Distinct();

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
        {
            Current.Values[number] = _options.NumberFrom <= long.MaxValue - _count
                ? _options.NumberFrom + _count++
                : throw new LobDriverException(LobErrorCode.TooLarge, "The objects' numbers pass the greatest 64-bit number. Start from a lower one.");
        }

        return true;
    }

    public ValueTask CloseAsync(IoMode io)
    {
        _pending.Clear();
        return EndSchemaAsync(io);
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
            if (snapshot is not null && _source.State == ConnectionState.Open && io.IsAsync)
                await snapshot.CommitAsync(CancellationToken.None).ConfigureAwait(false);
            else if (_source.State == ConnectionState.Open)
                snapshot?.Commit();
        }
        finally
        {
            await io.DisposeAsync(snapshot).ConfigureAwait(false);
        }
    }
}
