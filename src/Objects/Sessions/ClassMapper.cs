using System.ComponentModel.DataAnnotations.Schema;
using System.Reflection;

namespace LobDriver.Objects;

/// <summary>Matches a class and its properties with a table and its columns. Letter case and underscores count only where they tell two names apart.</summary>
internal sealed class ClassMapper(LobConnection db, Type type, SqlName table, IReadOnlyList<CatalogColumn> columns, IoMode io)
{
    private readonly List<CatalogColumn> _selected = [];

    public static async ValueTask<ClassMap> MapAsync(LobConnection db, Type type, IoMode io)
    {
        (SqlName table, IReadOnlyList<string> key) = await FindTableAsync(db, type, io).ConfigureAwait(false);
        IReadOnlyList<CatalogColumn> columns = await db.MetaData.ColumnsAsync(table.Name, table.Schema, io).ConfigureAwait(false);
        return await new ClassMapper(db, type, table, columns, io).MapAsync(key).ConfigureAwait(false);
    }

    private static async ValueTask<(SqlName Table, IReadOnlyList<string> Key)> FindTableAsync(LobConnection db, Type type, IoMode io)
    {
        DatabaseMetaData catalog = db.MetaData;
        TableAttribute? given = type.GetCustomAttribute<TableAttribute>();
        string name = given?.Name ?? type.Name;
        string folded = db.GetProvider().Syntax.NameCase == NameCase.Upper ? name.ToUpperInvariant() : name.ToLowerInvariant();
        CatalogTable found = await catalog.TableAsync(name, given?.Schema, io).ConfigureAwait(false)
            ?? await catalog.TableAsync(folded, given?.Schema, io).ConfigureAwait(false)
            ?? Match(await catalog.TablesAsync(given?.Schema, io).ConfigureAwait(false), candidate => candidate.Name, name)
            ?? throw new InvalidOperationException($"The database has no one table named {name}, for the class {type.Name}. Name it with [Table].");
        UniqueKey key = await catalog.PrimaryKeyAsync(found.Name, found.Schema, io).ConfigureAwait(false)
            ?? throw new InvalidOperationException($"The table {found.Name} has no primary key, so {type.Name} cannot stand for its rows.");
        return (new SqlName(found.Schema, found.Name), key.Columns);
    }

    private static T? Match<T>(IReadOnlyList<T> candidates, Func<T, string> nameOf, string name)
        where T : class
    {
        if (candidates.Where(candidate => nameOf(candidate) == name).ToArray() is [T exact])
            return exact;
        return candidates.Where(candidate => Loose(nameOf(candidate)) == Loose(name)).ToArray() is [T only] ? only : null;

        static string Loose(string text) => text.Replace("_", "", StringComparison.Ordinal).ToUpperInvariant();
    }

    private static bool AreSameSet(IEnumerable<string> left, IEnumerable<string> right) => left.Order().SequenceEqual(right.Order());

    private async ValueTask<ClassMap> MapAsync(IReadOnlyList<string> key)
    {
        _selected.AddRange(key.Select(name => columns.First(column => column.Name == name)));
        List<Member> members = [];
        foreach (PropertyInfo property in Properties.MappedOf(type).Where(property => property.DeclaringType != typeof(PersistentObject)))
        {
            bool isRef = property.PropertyType.IsGenericType && property.PropertyType.GetGenericTypeDefinition() == typeof(Ref<>);
            members.Add(isRef ? await MapRefAsync(property).ConfigureAwait(false) : MapValue(property));
        }

        return new ClassMap(type, table, key, _selected, members);
    }

    private Member MapValue(PropertyInfo property)
    {
        string column = property.GetCustomAttribute<ColumnAttribute>()?.Name ?? property.Name;
        return new Member(property, [Select(property, column)], Target: null);
    }

    private async ValueTask<Member> MapRefAsync(PropertyInfo property)
    {
        Type target = property.PropertyType.GenericTypeArguments[0];
        (SqlName other, IReadOnlyList<string> key) = await FindTableAsync(db, target, io).ConfigureAwait(false);
        IReadOnlyList<ForeignKey> imported = await db.MetaData.ImportedKeysAsync(table.Name, table.Schema, io).ConfigureAwait(false);
        ForeignKey[] declared = [.. imported.Where(foreign => (foreign.To.Schema, foreign.To.Table) == (other.Schema, other.Name))];

        IReadOnlyList<string> names = FindReferringColumns(property, key, declared)
            ?? throw new InvalidOperationException($"{type.Name}.{property.Name} matches no one foreign key from {table.Name} to {other.Name}. Name its columns with [ForeignKey].");
        int[] places = [.. names.Select(name => Select(property, name))];
        List<string> partners = FindPartners(places, declared) ?? [.. key];
        if (partners.Count != places.Length || !AreSameSet(partners, key))
            throw new InvalidOperationException($"{type.Name}.{property.Name} must refer to the primary key of {other.Name}, which is {key}.");

        int[] inKeyOrder = [.. key.Select(name => places[partners.IndexOf(name)])];
        return new Member(property, inKeyOrder, (target, other, key));
    }

    /// <summary>Goes by an attribute, else by the property's name, else by the only foreign key to the other table.</summary>
    private IReadOnlyList<string>? FindReferringColumns(PropertyInfo property, IReadOnlyList<string> key, ForeignKey[] declared)
    {
        string? given = property.GetCustomAttribute<ForeignKeyAttribute>()?.Name ?? property.GetCustomAttribute<ColumnAttribute>()?.Name;
        if (given is not null)
            return given.Split(',', StringSplitOptions.TrimEntries);
        CatalogColumn? namesake = Match(columns, column => column.Name, property.Name) ?? Match(columns, column => column.Name, $"{property.Name}Id");
        if (key.Count == 1 && namesake is not null)
            return [namesake.Name];
        return declared is [ForeignKey only] ? only.From.Columns : null;
    }

    /// <summary>Gives the column that each of some refers to, if a declared key says so.</summary>
    private List<string>? FindPartners(int[] places, ForeignKey[] declared)
    {
        string[] names = Array.ConvertAll(places, place => _selected[place].Name);
        if (Array.Find(declared, foreign => AreSameSet(foreign.From.Columns, names)) is not { } match)
            return null;
        return [.. names.Select(name => match.From.Columns.Zip(match.To.Columns).First(pair => pair.First == name).Second)];
    }

    private int Select(PropertyInfo property, string name)
    {
        CatalogColumn column = Match(columns, candidate => candidate.Name, name)
            ?? throw new InvalidOperationException($"The table {table.Name} has no one column named {name}, for {type.Name}.{property.Name}. Name it with [Column], or mark it [NotMapped].");
        if (!_selected.Contains(column))
            _selected.Add(column);
        return _selected.IndexOf(column);
    }
}
