using System.Runtime.CompilerServices;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LobDriver.SqliteLibraryTests;

/// <summary>Switches the process from one SQLitePCLRaw provider to another.</summary>
internal static class Libraries
{
    public static void UseBundled() => Use(new SQLite3Provider_e_sqlite3());

    public static void UseCiphers() => Use(new SQLite3Provider_sqlite3mc());

    /// <summary>Uses the bundled library through function pointers, under a name that is not its own.</summary>
    public static void UseDynamic(string name) => UseDynamic(name, NativeLibrary.Load("e_sqlite3", typeof(raw).Assembly, null));

    /// <summary>Uses the operating system's library, if it has one.</summary>
    public static bool TryUseSystem()
    {
        if (!NativeLibrary.TryLoad("libsqlite3.so.0", out nint library))
            return false;
        UseDynamic("libsqlite3.so.0", library);
        return true;
    }

    private static void UseDynamic(string name, nint library)
    {
        FinalizeHandles();
        SQLite3Provider_dynamic_cdecl.Setup(name, new Exports(library));
        Use(new SQLite3Provider_dynamic_cdecl());
    }

    private static void Use(ISQLite3Provider provider)
    {
        // Microsoft.Data.Sqlite chooses its own library when it is first used, so that must come first.
        RuntimeHelpers.RunClassConstructor(typeof(SqliteConnection).TypeHandle);
        FinalizeHandles();
        raw.SetProvider(provider);
    }

    // SQLitePCLRaw frees a handle through whichever provider is current.
    private static void FinalizeHandles()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
    }

    private sealed class Exports(nint library) : IGetFunctionPointer
    {
        public nint GetFunctionPointer(string name) => NativeLibrary.TryGetExport(library, name, out nint address) ? address : 0;
    }
}
