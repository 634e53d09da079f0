using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using LobDriver.Providers;
using Microsoft.Data.Sqlite;
using SQLitePCL;
using static SQLitePCL.raw;

namespace LobDriver.Sqlite;

/// <summary>
/// The native connection. Statements run on it directly, because Microsoft.Data.Sqlite takes no positional
/// parameters and cannot be cancelled; locks are waited for and errors raised as that provider does.
/// </summary>
internal sealed unsafe class SqliteDatabase(SqliteConnection connection)
{
    public const string Main = "main";
    public const string Temp = "temp";
    public const int BusySnapshot = SQLITE_BUSY | (2 << 8);

    private const int LockedSharedCache = SQLITE_LOCKED | (1 << 8);
    private const int MaxKept = 128;
    private const int PausesPerTimeWaited = 4;
    private const int LongestPauseMilliseconds = 20;

    private readonly Dictionary<string, SqliteStatement> _kept = [];
    private readonly ConditionalWeakTable<SqliteStatement, object?> _prepared = [];

    public SqliteConnection Connection => connection;

    public bool WaitsForLocks { get; set; } = true;

    public sqlite3 Handle { get; } = connection.Handle!;

    /// <summary>The direct calls into this connection's library; null where all must go through SQLitePCLRaw.</summary>
    public SqliteExports? Exports { get; } = SqliteLibraries.FindCurrent();

    public ProgressHandler Progress { get; } = new(connection.Handle!);

    public bool InTransaction => (IsDirect ? Exports.GetAutocommit(Pointer) : sqlite3_get_autocommit(Handle)) == 0;

    /// <summary>Whether the open transaction holds nothing but the running batch, which an interruption is to undo anyway.</summary>
    public bool MayLoseTransaction { get; set; }

    public int TotalChanges => IsDirect ? Exports.TotalChanges(Pointer) : sqlite3_total_changes(Handle);

    public int Changes => IsDirect ? Exports.Changes(Pointer) : sqlite3_changes(Handle);

    /// <summary>Counts what changes values without showing in SQLite's own counters: writes by handle, and rollbacks.</summary>
    public long UncountedChanges { get; set; }

    public int MaxLength => sqlite3_limit(Handle, SQLITE_LIMIT_LENGTH, -1);

    public long LastRowId => sqlite3_last_insert_rowid(Handle);

    [MemberNotNullWhen(true, nameof(Exports))]
    private bool IsDirect => Exports is not null && !Handle.IsClosed;

    // Only the message tells this connection's own unfinished statement from another's lock.
    private bool WaitsForItself => sqlite3_errmsg(Handle).utf8_to_string().EndsWith("SQL statements in progress", StringComparison.Ordinal);

    private nint Pointer => Handle.DangerousGetHandle();

    /// <summary>Gives a result code without its extension.</summary>
    public static int PrimaryCode(int result) => result & 0xFF;

    /// <summary>The rows that the last statement changed. SQLite's own count stays as it was after a statement that changes none.</summary>
    public int ChangesSince(int totalBefore) => TotalChanges == totalBefore ? 0 : Changes;

    /// <summary>Sets what <c>last_insert_rowid()</c> gives. SQLitePCLRaw has no such call, so without the direct ones this gives false.</summary>
    public bool TrySetLastRowId(long rowId)
    {
        if (!IsDirect)
            return false;
        Exports.SetLastRowId(Pointer, rowId);
        return true;
    }

    /// <summary>Takes the connection's mutex, which makes each call's own locking cheap. The same thread must dispose the result.</summary>
    public HeldMutex HoldMutex() => IsDirect ? new HeldMutex(Exports, Handle) : default;

    /// <summary>Prepares a statement that the caller disposes.</summary>
    public SqliteStatement Prepare(string sql, IoMode io)
    {
        for (long waitingSince = 0; ;)
        {
            int result = sqlite3_prepare_v2(Handle, sql, out sqlite3_stmt handle);
            if (result == SQLITE_OK)
            {
                var statement = new SqliteStatement(this, handle);
                _prepared.Add(statement, null);
                return statement;
            }

            using (handle)
            {
                if (result == SQLITE_ERROR)
                    SqliteVersion.ThrowIfTooOldFor(sql);
                WaitOrThrow(result, ref waitingSince, io);
            }
        }
    }

    /// <summary>Starts one of the provider's own statements, which stay prepared. Disposing the result resets it.</summary>
    public SqliteRun Start(string sql, IoMode io, params ReadOnlySpan<SqlValue> values)
    {
        if (!_kept.TryGetValue(sql, out SqliteStatement? statement))
        {
            statement = Prepare(sql, io);
            if (_kept.Count >= MaxKept)
                DropIdleStatements();
            _kept[sql] = statement;
        }

        for (int i = 0; i < values.Length; i++)
            statement.Bind(i + 1, values[i]);
        return new SqliteRun(statement, io);
    }

    public void Execute(string sql, IoMode io)
    {
        using SqliteRun run = Start(sql, io);
        run.Step();
    }

    /// <summary>Lists the databases in the order in which SQLite looks for a table. It takes no lock.</summary>
    public List<(string Schema, string File)> ListFiles(IoMode io)
    {
        List<(string Schema, string File)> files = [(Temp, "")];
        using SqliteRun run = Start("PRAGMA database_list", io);
        while (run.Step())
        {
            if (run.Text(1) is { } schema and not Temp)
                files.Add((schema, run.Text(2) ?? ""));
        }

        return files;
    }

    /// <summary>Whether a call succeeded. If it met a lock, this waits and gives false so that it is made again.</summary>
    public bool Succeeded(int result, ref long waitingSince, IoMode io)
    {
        if (result is SQLITE_OK or SQLITE_ROW or SQLITE_DONE)
            return true;
        WaitOrThrow(result, ref waitingSince, io);
        return false;
    }

    public void Check(int result)
    {
        if (result != SQLITE_OK)
            SqliteException.ThrowExceptionForRC(result, Handle);
    }

    /// <summary>Whether a statement that writes may be unfinished, as under a data reader. SQLite sets no savepoint then.</summary>
    public bool MayBeWriting() => sqlite3_exec(Handle, "SAVEPOINT lobdriver; RELEASE lobdriver") != SQLITE_OK;

    /// <summary>Leaves the native connection as it was, because a pool may hand it on.</summary>
    public void Close()
    {
        foreach ((SqliteStatement statement, _) in _prepared)
            statement.Dispose();
        Progress.Release();
    }

    private void WaitOrThrow(int result, ref long waitingSince, IoMode io)
    {
        int code = sqlite3_extended_errcode(Handle);
        if (result == SQLITE_INTERRUPT)
            io.ThrowIfCancelled();
        if (!WaitingMayHelp(result, code) || !WaitsForLocks)
            Check(result);
        waitingSince = waitingSince == 0 ? Stopwatch.GetTimestamp() : waitingSince;
        TimeSpan waited = Stopwatch.GetElapsedTime(waitingSince);
        if (connection.DefaultTimeout > 0 && waited.TotalSeconds >= connection.DefaultTimeout)
            Check(result);
        Thread.Sleep(Math.Clamp((int)(waited.TotalMilliseconds / PausesPerTimeWaited), 1, LongestPauseMilliseconds));
        io.ThrowIfCancelled();
    }

    private bool WaitingMayHelp(int result, int extendedCode)
    {
        bool metLock = PrimaryCode(result) == SQLITE_BUSY || extendedCode == LockedSharedCache;
        return metLock && extendedCode != BusySnapshot && !WaitsForItself;
    }

    private void DropIdleStatements()
    {
        foreach ((string sql, SqliteStatement statement) in _kept)
        {
            if (!statement.IsRunning && _kept.Remove(sql))
                statement.Dispose();
        }
    }
}
