namespace LobDriver.Objects;

/// <summary>The store's own schemas, whose objects are the heads of collections.</summary>
internal static class CollectionKinds
{
    public const char Prefix = '$';

    public const string List = "$list";
    public const string Set = "$set";
    public const string Map = "$map";

    public static bool Includes(string schema) => schema[0] == Prefix;
}
