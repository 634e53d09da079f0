namespace LobDriver.Catalog;

internal sealed record TableKeys(UniqueKey? Primary, IReadOnlyList<ForeignKey> Foreign);
