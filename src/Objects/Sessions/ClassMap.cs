using System.Reflection;

namespace LobDriver.Objects;

/// <summary>How to select a class's rows, and read them. The key's columns come first.</summary>
internal sealed class ClassMap(Type type, SqlName table, IReadOnlyList<string> key, IReadOnlyList<CatalogColumn> columns, IReadOnlyList<Member> members)
{
    private readonly string _select = $"SELECT {string.Join(", ", columns.Select(column => $"t.{SqlSyntax.Quote(column.Name)}"))} FROM {table} t WHERE ";
    private readonly int[] _keyPlaces = [.. Enumerable.Range(0, key.Count)];
    private readonly LobFetchMode _mode = members.Any(member => member.Property.PropertyType == typeof(Clob)) ? LobFetchMode.Lazy : LobFetchMode.Automatic;

    public Type Type => type;

    public SqlName Table => table;

    public IReadOnlyList<string> Key => key;

    public IReadOnlyList<CatalogColumn> Columns => columns;

    public IReadOnlyList<Member> Members => members;

    /// <summary>The places of the Blobs and Clobs among the members.</summary>
    public int[] LobPlaces { get; } = [.. Enumerable.Range(0, members.Count).Where(place => members[place].IsLob)];

    public PersistentObject Create() => (PersistentObject)Activator.CreateInstance(type, nonPublic: true)!;

    /// <summary>Gives the columns that make a member NULL. One is enough for a key of several, whose others may belong to the row's own key or to other members.</summary>
    public int[] NullColumnsOf(Member member)
    {
        int[] nullable = Array.FindAll(member.Columns, CanClear);
        if (nullable.Length == 0)
            return [member.Columns.Max()];
        int[] own = Array.FindAll(nullable, place => !IsShared(place, member));
        return own.Length > 0 ? own : [nullable.MinBy(CountRefsThrough)];
    }

    public bool CanBeNull(Member member) => NullColumnsOf(member).All(CanClear);

    /// <summary>Whether an insert leaves a member's column out, for the database to fill.</summary>
    public bool IsLeftToDatabase(Member member, object? value)
    {
        int place = member.Columns[0];
        CatalogColumn column = columns[place];
        if (column.IsGenerated)
            return true;
        if (!Member.IsUnset(value))
            return false;
        if (column.IsAutoIncrement)
            return true;
        if (column.Default is null)
            return false;

        // Elsewhere a zero or a NULL is a value like any other.
        bool wouldBeRefused = value is null && !column.IsNullable;
        return IsInKey(place) || wouldBeRefused;
    }

    public Ref KeyOf(object[] values) => values.Length == key.Count && !values.Contains(null)
        ? table.CreateRef(key, values)
        : throw new ArgumentException($"The key of {table.Name} is {key}. Give a value for each of its columns.", nameof(values));

    public ValueTask<T> SelectAsync<T>(LobConnection db, string condition, IReadOnlyList<object?> values, ResultSetConcurrency concurrency, Func<ResultSet, ValueTask<T>> work, IoMode io) =>
        db.WithRowsAsync(_select + condition, values, _mode, concurrency, work, io);

    /// <summary>Selects the row that a Ref points to, with a locking clause or an empty one.</summary>
    public ValueTask<T> SelectRowAsync<T>(LobConnection db, Ref row, string locking, ResultSetConcurrency concurrency, Func<ResultSet, ValueTask<T>> work, IoMode io)
    {
        (string condition, object?[] values) = RefSql.Of(row);
        return SelectAsync(db, condition + locking, values, concurrency, work, io);
    }

    public async ValueTask<Ref> ReadKeyAsync(ResultSet row, IoMode io) => await ReadRefAsync(row, table, key, _keyPlaces, io).ConfigureAwait(false)
        ?? throw new LobDriverException(LobErrorCode.NullValue, $"A row of {table.Name} has NULL in its key, so no object can stand for it.");

    public async ValueTask<RowImage> ReadAsync(ObjectSession session, ResultSet row, IoMode io)
    {
        object?[] values = new object?[members.Count];
        object?[] witnesses = new object?[members.Count];
        foreach ((int i, Member member) in members.Index())
        {
            values[i] = await ReadMemberAsync(session, row, member, io).ConfigureAwait(false);
            witnesses[i] = await ReadWitnessAsync(row, member, values[i], io).ConfigureAwait(false);
        }

        return new RowImage(this, await ReadKeyAsync(row, io).ConfigureAwait(false), values, witnesses);
    }

    private bool IsInKey(int place) => place < key.Count;

    private bool CanClear(int place) => columns[place].IsNullable && !IsInKey(place);

    private bool IsShared(int place, Member owner) => members.Any(other => other != owner && other.Columns.Contains(place));

    private int CountRefsThrough(int place) => members.Count(member => member.Target is not null && member.Columns.Contains(place));

    private static ValueTask<object?> ReadWitnessAsync(ResultSet row, Member member, object? value, IoMode io)
    {
        int column = member.Columns[0] + 1;
        if (member.IsLob)
            return new(row.GetLobFingerprint(column));
        if (value is IObjectRef { Target: { } target })
            return new(target);
        return row.ReadValueAsync(column, typeof(object), io);
    }

    private static async ValueTask<Ref?> ReadRefAsync(ResultSet row, SqlName target, IReadOnlyList<string> names, int[] ordinals, IoMode io)
    {
        object[] parts = new object[ordinals.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            if (await row.ReadValueAsync(ordinals[i] + 1, typeof(object), io).ConfigureAwait(false) is not { } value)
                return null;
            parts[i] = value;
        }

        return target.CreateRef(names, parts);
    }

    private static async ValueTask<object?> ReadMemberAsync(ObjectSession session, ResultSet row, Member member, IoMode io)
    {
        Type wanted = member.Property.PropertyType;
        if (member.Target is var (_, other, partners))
        {
            return await ReadRefAsync(row, other, partners, member.Columns, io).ConfigureAwait(false) is { } target
                ? Activator.CreateInstance(wanted, BindingFlags.Instance | BindingFlags.NonPublic, null, [session, target], null)
                : null;
        }

        if (await row.ReadValueAsync(member.Columns[0] + 1, wanted, io).ConfigureAwait(false) is { } value)
            return value;
        if (wanted.IsValueType && Nullable.GetUnderlyingType(wanted) is null)
            throw new LobDriverException(LobErrorCode.NullValue, $"The column of {member.Name} is NULL, which {wanted.Name} cannot hold. Make the property nullable.");
        return null;
    }
}
