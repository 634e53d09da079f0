namespace LobDriver.Ogre;

/// <summary>One kind of object that a mapping makes.</summary>
public sealed class ObjectSchema
{
    internal ObjectSchema(Unit unit, Query query, IReadOnlyList<ObjectSchema> lists) => (Unit, Query, Lists) = (unit, query, lists);

    /// <summary>Its tables' names joined by two underscores, unless the mapping gives another.</summary>
    public string Name => Unit.Name;

    /// <summary>If it is nested, the name of the list in which its parent holds it.</summary>
    public string? ListName => Unit.ListName;

    /// <summary>The names of its attributes, without its lists.</summary>
    public IReadOnlyList<string> Attributes => [.. Unit.Attributes.Select(attribute => attribute.Name)];

    /// <summary>The schemas that are nested in it.</summary>
    public IReadOnlyList<ObjectSchema> Lists { get; }

    /// <summary>Its query, with <c>?</c> for each constant.</summary>
    public string Sql => Query.Sql;

    /// <summary>The constants, in order.</summary>
    public IReadOnlyList<object> Parameters => Query.Parameters;

    internal Unit Unit { get; }

    internal Query Query { get; }

    /// <summary>Itself, and all that are nested in it at any depth.</summary>
    internal IEnumerable<ObjectSchema> Family => Lists.SelectMany(list => list.Family).Prepend(this);
}
