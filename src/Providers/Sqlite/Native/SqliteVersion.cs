using static SQLitePCL.raw;

namespace LobDriver.Sqlite;

/// <summary>Explains a failure that comes of an old SQLite library. Whatever works on one is not refused.</summary>
internal static class SqliteVersion
{
    private const int FirstWithTableList = 3_037_000;
    private const int FirstSupported = 3_043_000;

    // What the provider's own SQL uses of the releases in between.
    private static readonly string[] RecentFeatures = ["octet_length(", "pragma_table_list(", " ->> "];

    /// <summary>Call it for SQL that SQLite could not prepare.</summary>
    public static void ThrowIfTooOldFor(string sql)
    {
        if (sqlite3_libversion_number() < FirstSupported && Array.Exists(RecentFeatures, feature => sql.Contains(feature, StringComparison.Ordinal)))
            throw TooOld();
    }

    /// <summary>SQLite answers a pragma that it does not know with no rows, which would read as a missing table.</summary>
    public static void ThrowIfTablesCannotBeListed()
    {
        if (sqlite3_libversion_number() < FirstWithTableList)
            throw TooOld();
    }

    private static NotSupportedException TooOld() => new(
        $"LobDriver needs SQLite 3.43 or later, and this process has loaded {sqlite3_libversion().utf8_to_string()}. "
        + "Use the library that comes with Microsoft.Data.Sqlite, or give SQLitePCLRaw a newer one.");
}
