using System.Collections;
using System.Data;

namespace LobDriver.Ogre;

/// <summary>The rows of one schema's query. Those of a list end wherever the parent's key changes.</summary>
internal sealed class SchemaCursor
{
    // A large join may take long to start, and the caller can cancel.
    private static readonly TimeSpan StartTimeout = TimeSpan.FromDays(30);

    private readonly SchemaCursor? _parent;
    private readonly RunOptions _options;
    private readonly SchemaCursor[] _lists;
    private PreparedStatement? _statement;
    private ResultSet? _rows;
    private (string Name, ColumnReader Reader)[] _columns = [];
    private object?[] _key = [];
    private bool _isOnObject;

    // Whether the result is on a row that has not been given yet, such as the first of the next parent.
    private bool _isAhead;

    public SchemaCursor(ObjectSchema schema, SchemaCursor? parent, RunOptions options)
    {
        (Schema, _parent, _options) = (schema, parent, options);
        _lists = [.. schema.Lists.Select(list => new SchemaCursor(list, this, options))];
        Readers = Array.ConvertAll(_lists, list => new ObjectReader(list));
    }

    public ObjectSchema Schema { get; }

    public OrderedDictionary<string, object> Values { get; private set; } = [];

    public IReadOnlyList<ObjectReader> Readers { get; }

    public async ValueTask OpenAsync(LobConnection source, IoMode io)
    {
        // The limit is left out of a sorted query, where it would hardly help, so that all levels are sure to sort alike.
        bool limits = _options.Limit > 0 && _parent is null && _lists.Length == 0;
        _statement = source.PrepareStatement(limits ? FormattableString.Invariant($"{Schema.Sql} {{limit {_options.Limit}}}") : Schema.Sql);
        _statement.FetchMode = LobFetchMode.Lazy;
        _statement.MaxRows = _parent is null ? _options.Limit : 0;
        _statement.QueryTimeout = StartTimeout;
        foreach ((int i, object value) in Schema.Parameters.Index())
        {
            if (value is string)
                _statement.SetObject(i + 1, value, DbType.Object);
            else
                _statement.SetObject(i + 1, value);
        }

        _rows = io.IsAsync ? await _statement.ExecuteQueryAsync(io.CancellationToken).ConfigureAwait(false) : _statement.ExecuteQuery();
        _statement.QueryTimeout = TimeSpan.Zero;
        _columns = [.. Schema.Unit.Attributes.Select((attribute, i) => (attribute.Name, new ColumnReader(_rows, i + 1, attribute.Source.Type)))];
        foreach (SchemaCursor list in _lists)
            await list.OpenAsync(source, io).ConfigureAwait(false);
    }

    public async ValueTask<bool> NextAsync(IoMode io)
    {
        if (!await MoveAsync(io).ConfigureAwait(false))
            return false;
        foreach ((string name, ColumnReader column) in _columns)
        {
            if (await column.ReadAsync(io).ConfigureAwait(false) is { } value)
                Values[name] = value;
        }

        if (_options.Tag is { } tag)
            Values[tag] = Schema.Name;
        return true;
    }

    /// <summary>Rows that no parent took mean that the queries saw different data.</summary>
    public void ThrowIfListsRemain()
    {
        if (_options.Limit > 0)
            return;
        foreach (SchemaCursor list in _lists)
        {
            if (list._isAhead)
                throw new LobDriverException(LobErrorCode.Conflict, $"The rows of {list.Schema.Name} changed while they were read. Run it again, outside a transaction or in one that isolates it.");
            list.ThrowIfListsRemain();
        }
    }

    public async ValueTask CloseAsync(IoMode io)
    {
        DropValues();
        foreach (SchemaCursor list in _lists)
            await list.CloseAsync(io).ConfigureAwait(false);
        await io.DisposeAsync(_statement).ConfigureAwait(false);
    }

    private static bool AreSame(object?[] left, object?[] right) => StructuralComparisons.StructuralEqualityComparer.Equals(left, right);

    private async ValueTask<bool> MoveAsync(IoMode io)
    {
        if (_isOnObject && _lists.Length > 0)
            await SkipListsAsync(io).ConfigureAwait(false);
        DropValues();
        if (!_isAhead)
        {
            _isAhead = io.IsAsync ? await _rows!.NextAsync(io.CancellationToken).ConfigureAwait(false) : _rows!.Next();
            if (_isAhead && Schema.Query.Keys > 0)
                await ReadKeyAsync(io).ConfigureAwait(false);
        }

        _isOnObject = _isAhead && BelongsToParent();
        if (_isOnObject)
            _isAhead = false;
        return _isOnObject;
    }

    private async ValueTask SkipListsAsync(IoMode io)
    {
        foreach (SchemaCursor list in _lists)
        {
            while (await list.MoveAsync(io).ConfigureAwait(false))
            {
            }
        }
    }

    private async ValueTask ReadKeyAsync(IoMode io)
    {
        object?[] previous = _key;
        _key = new object?[Schema.Query.Keys];
        int first = Schema.Unit.Attributes.Count + 1;
        for (int i = 0; i < _key.Length; i++)
            _key[i] = io.IsAsync ? await _rows!.GetObjectAsync(first + i, io.CancellationToken).ConfigureAwait(false) : _rows!.GetObject(first + i);

        // The first of the two would take the lists of both.
        if (_lists.Length > 0 && AreSame(previous, _key))
            throw new LobDriverException(LobErrorCode.Conflict, $"Two rows of {Schema.Name} have the same primary key, as may happen where tables inherit, so they cannot hold lists. Join them without 'nest'.");
    }

    private bool BelongsToParent()
    {
        if (_parent is null)
            return true;
        return _parent._isOnObject && AreSame(_key[..Schema.Query.OuterKeys], _parent._key);
    }

    private void DropValues()
    {
        foreach (object value in Values.Values)
            (value as Lob)?.Dispose();
        Values = new(Values.Count);
    }
}
