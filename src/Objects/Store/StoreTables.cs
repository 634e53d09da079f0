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

    /// <summary>PostgreSQL's source of highs, which no rollback touches and no transaction waits for.</summary>
    public const string Highs = "lobdriver_object_highs";

    private static readonly string[] ObjectKey = ["id"];

    public static Ref RefOf(long id) => new SqlName(null, Objects).CreateRef(ObjectKey, [id]);

    /// <summary>Gives the id that a Ref into a store has; else null.</summary>
    public static long? IdOf(Ref reference) => reference.Table == Objects && reference.GetKeyLength() == 1 ? reference.GetKeyParameter("id").Whole : null;

    public static string Definition(bool isSqlite)
    {
        (string id, string bytes, string clustered) = isSqlite ? ("integer", "blob", " WITHOUT ROWID") : ("bigint", "bytea", "");
        return FormattableString.Invariant($"""
            CREATE TABLE {Store} (version integer NOT NULL, high {id} NOT NULL);
            INSERT INTO {Store} VALUES ({Version}, 0);
            CREATE TABLE {Names} (id {id} PRIMARY KEY, parent {id} NOT NULL, name text NOT NULL, UNIQUE (parent, name));
            CREATE TABLE {Objects} (id {id} PRIMARY KEY, extent {id} NOT NULL, version {id} NOT NULL, body text NOT NULL);
            CREATE INDEX {Objects}_by_extent ON {Objects} (extent{(isSqlite ? "" : ", id")});
            CREATE TABLE {Index} (attribute {id} NOT NULL, sort {bytes} NOT NULL, object {id} NOT NULL, PRIMARY KEY (attribute, sort, object)){clustered};
            CREATE TABLE {Lobs} (id {id} PRIMARY KEY, owner {id} NOT NULL);
            CREATE INDEX {Lobs}_by_owner ON {Lobs} (owner);
            CREATE TABLE {Items} (owner {id} NOT NULL, place {id} NOT NULL, value text NOT NULL);
            CREATE INDEX {Items}_by_place ON {Items} (owner, place);
            CREATE TABLE {Entries} (owner {id} NOT NULL, sort {bytes} NOT NULL, value text NOT NULL, PRIMARY KEY (owner, sort));
            {(isSqlite ? "" : $"CREATE SEQUENCE {Highs} OWNED BY {Store}.high")}
            """);
    }
}
