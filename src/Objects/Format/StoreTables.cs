namespace LobDriver.Objects;

/// <summary>The tables of format version 1, which the page on objects specifies.</summary>
internal static class StoreTables
{
    public const int Version = 1;

    public const string Store = "lobdriver_object_store";
    public const string Names = "lobdriver_object_names";
    public const string Objects = "lobdriver_objects";
    public const string Index = "lobdriver_object_index";
    public const string Lobs = "lobdriver_object_lobs";
    public const string Items = "lobdriver_object_items";
    public const string Entries = "lobdriver_object_entries";

    /// <summary>The id of nothing, which no row has.</summary>
    public const long NoId = -1;

    private static readonly string[] ObjectKey = ["id"];

    public static string LobColumn(bool isText) => isText ? "chars" : "bytes";

    public static Ref RefOf(long id) => new SqlName(null, Objects).CreateRef(ObjectKey, [id]);

    /// <summary>Gives the id that a Ref into a store has; else null.</summary>
    public static long? IdOf(Ref reference) => reference.Table == Objects && reference.GetKeyLength() == 1 ? reference.GetKeyParameter("id").Whole : null;
}
