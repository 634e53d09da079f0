using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using SQLitePCL;

namespace LobDriver.Sqlite;

/// <summary>Finds the native library behind SQLitePCLRaw's provider, which a program may change between connections.</summary>
internal static unsafe class SqliteLibraries
{
    private static readonly ConcurrentDictionary<(string Name, nint Version), SqliteExports?> Known = [];

    /// <summary>Gives the direct calls of the current provider's library, or null if it cannot be proved which library that is.</summary>
    public static SqliteExports? FindCurrent()
    {
        fixed (byte* version = raw.sqlite3_libversion())
            return Known.GetOrAdd((raw.GetNativeLibraryName() ?? "", (nint)version), static key => Load(key.Name, key.Version));
    }

    private static SqliteExports? Load(string name, nint version)
    {
        bool isStdcall = name == "winsqlite3" && RuntimeInformation.ProcessArchitecture == Architecture.X86;
        if (name.Length == 0 || isStdcall || !NativeLibrary.TryLoad(name, typeof(SqliteLibraries).Assembly, null, out nint library))
            return null;
        try
        {
            // The version string is a constant in the library, so equal addresses mean one library.
            var versionOfLoaded = (delegate* unmanaged[Cdecl]<nint>)NativeLibrary.GetExport(library, "sqlite3_libversion");
            if (versionOfLoaded() == version)
                return new SqliteExports(library);
        }
        catch (EntryPointNotFoundException)
        {
            // A build that lacks one of the calls is served by SQLitePCLRaw alone.
        }

        NativeLibrary.Free(library);
        return null;
    }
}
