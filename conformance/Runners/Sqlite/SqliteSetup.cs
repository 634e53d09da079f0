using System.Runtime.CompilerServices;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LobDriver.Conformance.Runners;

/// <summary>With LOBDRIVER_SETUP=sqlite3mc the process runs on SQLite3 Multiple Ciphers, and each database has a password.</summary>
internal static class SqliteSetup
{
    public static bool IsEncrypted { get; } = Environment.GetEnvironmentVariable("LOBDRIVER_SETUP") == "sqlite3mc";

    public static string Password => IsEncrypted ? "it's a secret" : "";

    [ModuleInitializer]
    internal static void ChooseLibrary()
    {
        if (!IsEncrypted)
            return;

        // Microsoft.Data.Sqlite chooses its own library when it is first used, so that must come first.
        RuntimeHelpers.RunClassConstructor(typeof(SqliteConnection).TypeHandle);
        raw.SetProvider(new SQLite3Provider_sqlite3mc());
    }
}
