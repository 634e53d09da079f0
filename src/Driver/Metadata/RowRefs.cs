using LobDriver.Catalog;
using LobDriver.Cursors;
using LobDriver.Editing;
using LobDriver.Planning;
using LobDriver.Providers;
using LobDriver.Rows;
using LobDriver.Session;
using LobDriver.Values;

namespace LobDriver.Metadata;

/// <summary>Makes Refs of a result's current row, and gives its columns the values of one.</summary>
internal sealed class RowRefs(OpenResult result)
{
    private readonly Dictionary<int, ForeignKey?> _foreignKeys = [];

    private ColumnMap Columns => result.Columns;

    public async ValueTask<Ref?> GetAsync(ColumnKey column, IoMode io)
    {
        int ordinal = Columns.Resolve(column);
        if (await result.Values.GetAsync<object>(column, io).ConfigureAwait(false) is not { } value)
            return null;
        if (Columns.Traced(ordinal)?.Column.Scope is { } scope)
            return new Ref(scope, [KeyPart.Of(null, value)]);
        if (await ForeignKeyAsync(ordinal, io).ConfigureAwait(false) is { } key)
            return await ReadAsync(new SqlName(key.To.Schema, key.To.Table), Ordinals(ordinal, key.From.Columns), key.To.Columns, io).ConfigureAwait(false);
        return (value is string text ? RefText.Parse(text) : null) ?? throw new LobDriverException(
            LobErrorCode.TypeMismatch,
            $"Column {Columns.Describe(ordinal)} cannot be read as Ref: it holds no Ref's text, and {(Columns.Traced(ordinal) is null ? $"its table is unknown, because {Columns.Plan.SnapshotReason}" : "is in no foreign key")}.");
    }

    public async ValueTask<Ref?> GetOwnAsync(ColumnKey? column, IoMode io)
    {
        result.Values.ThrowIfUnreadable();
        int[] owners = column is { } given ? [Columns.Resolve(given)] : [.. Enumerable.Range(0, Columns.Count).Where(i => Columns.Traced(i) is not null).DistinctBy<int, object>(i => Columns.Traced(i)!.Source, ReferenceEqualityComparer.Instance)];
        if (owners.Length > 1)
            throw new InvalidOperationException("The query reads several tables. Name a column of the one whose row you want.");
        if (owners is not [int ordinal] || Columns.Traced(ordinal)?.Source.Table is not { } table)
            throw new InvalidOperationException($"The row has no Ref, because {Columns.Plan.SnapshotReason}.");
        UniqueKey key = await FindInKeysAsync(table, keys => keys.Primary, io).ConfigureAwait(false)
            ?? throw new InvalidOperationException($"The rows of {table.QualifiedName.Name} have no Ref, because it has no primary key.");
        return await ReadAsync(table.QualifiedName, Ordinals(ordinal, key.Columns), key.Columns, io).ConfigureAwait(false);
    }

    public async ValueTask UpdateAsync(ColumnKey column, Ref? value, IoMode io)
    {
        RowEditor editor = result.Editor(onInsertRow: null);
        int ordinal = Columns.Resolve(column);
        if (value is null)
        {
            editor.Set(ordinal, default);
        }
        else if (Columns.Traced(ordinal)?.Column.Scope is { } scope)
        {
            editor.Set(ordinal, value.Name == scope && value.Key[0].Column is null ? value.Parameter(0) : throw Mismatch(ordinal, scope.Name, value));
        }
        else if (await ForeignKeyAsync(ordinal, io).ConfigureAwait(false) is { } key)
        {
            int[] parts = [.. key.To.Columns.Select(name => Array.FindIndex(value.Key, part => part.Column == name))];
            if (value.Table != key.To.Table || (value.Schema ?? key.To.Schema) != key.To.Schema || parts.Length != value.Key.Length || parts.Contains(-1))
                throw Mismatch(ordinal, $"{key.To.Table} by {key.To.Columns}", value);
            foreach ((int target, int part) in Ordinals(ordinal, key.From.Columns).Zip(parts))
                editor.Set(target, value.Parameter(part));
        }
        else
        {
            bool takesText = Columns.Traced(ordinal) is not { } traced || result.Session.Provider.DescribeType(traced.Column.TypeName).DbType is System.Data.DbType.String or System.Data.DbType.Object;
            editor.Set(ordinal, takesText ? SqlValue.From(value.ToString()) : throw new LobDriverException(
                LobErrorCode.TypeMismatch, $"Column {Columns.Describe(ordinal)} cannot take a Ref: it is in no foreign key, and holds no text."));
        }
    }

    private LobDriverException Mismatch(int ordinal, string target, Ref value) =>
        new(LobErrorCode.TypeMismatch, $"Column {Columns.Describe(ordinal)} refers to {target}, and the Ref to {value.Table} by ({string.Join(", ", value.KeyColumns)}).");

    // A column that is in several keys stands for the shortest, as a tenant's id does for the tenant.
    private async ValueTask<ForeignKey?> ForeignKeyAsync(int ordinal, IoMode io)
    {
        if (_foreignKeys.TryGetValue(ordinal, out ForeignKey? known) || Columns.Traced(ordinal) is not { } traced)
            return known;
        ForeignKey[]? shortest = await FindInKeysAsync(
            traced.Source.Table,
            keys => keys.Foreign.Where(key => key.From.Columns.Contains(traced.Column.Name)).DistinctBy(key => (key.From, key.To)).GroupBy(key => key.From.Columns.Count).MinBy(group => group.Key)?.ToArray(),
            io).ConfigureAwait(false);
        if (shortest is { Length: > 1 })
            throw new InvalidOperationException($"Column {Columns.Describe(ordinal)} is in foreign keys to {string.Join(" and ", shortest.Select(key => key.To.Table))}. Name a column that is in only one.");
        _foreignKeys[ordinal] = shortest?[0];
        return shortest?[0];
    }

    /// <summary>Gives what <paramref name="find"/> makes of a table's keys. If that is null they are read again, since another connection may have added one.</summary>
    private async ValueTask<T?> FindInKeysAsync<T>(TableInfo table, Func<TableKeys, T?> find, IoMode io)
        where T : class
    {
        ConnectionSession session = result.Session;
        if (session.Keys.Find(table, session.SchemaEpoch) is { } known && find(known) is { } found)
            return found;

        var catalog = new CatalogReader(session.Provider, () => session);
        (string? schema, string name) = table.QualifiedName;
        var keys = new TableKeys(await catalog.PrimaryKeyAsync(name, schema, io).ConfigureAwait(false), await catalog.ImportedKeysAsync(name, schema, io).ConfigureAwait(false));
        session.Keys.Keep(table, keys);
        return find(keys);
    }

    /// <summary>Finds the result's columns for some of the row that another comes from.</summary>
    private int[] Ordinals(int sibling, IReadOnlyList<string> names)
    {
        RowSource source = Columns.Traced(sibling)!.Source;
        return [.. names.Select(name => Enumerable.Range(0, Columns.Count).Prepend(sibling).FirstOrDefault(i => Columns.Traced(i) is { } traced && ReferenceEquals(traced.Source, source) && traced.Column.Name == name, -1) is >= 0 and var found
            ? found
            : throw new InvalidOperationException($"The Ref needs the column {name} of {source.Table.QualifiedName.Name}. Select it too."))];
    }

    private async ValueTask<Ref?> ReadAsync(SqlName table, int[] ordinals, IReadOnlyList<string> names, IoMode io)
    {
        var key = new KeyPart[ordinals.Length];
        for (int i = 0; i < key.Length; i++)
        {
            try
            {
                if (await result.Values.GetAsync<object>(ordinals[i] + 1, io).ConfigureAwait(false) is not { } value)
                    return null;
                key[i] = KeyPart.Of(names[i], value);
            }
            catch (ConversionException failure)
            {
                throw failure.For(Columns.Describe(ordinals[i]), nameof(Ref));
            }
        }

        return new Ref(table, key);
    }
}
