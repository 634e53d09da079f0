namespace LobDriver.PostgreSql;

internal enum TypeKind
{
    Base,
    Enum,
    Domain,
    Array,
    Range,
    Multirange,
    Record,
}

/// <summary>What it takes to read the binary form of a type.</summary>
/// <param name="Kind">How the type is built.</param>
/// <param name="Name">Its name, by which an extension's type is known.</param>
/// <param name="Inner">The type under a domain, range or multirange. Arrays and records name theirs in each value.</param>
internal sealed record TypeShape(TypeKind Kind, string Name, uint Inner = 0);
