using System.Runtime.InteropServices;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LobDriver.Conformance.Runners;

/// <summary>The connection has one update hook and one progress handler, which the caller may want too.</summary>
public sealed class SqliteHookTests : ConformanceTests<SqliteFixture>
{
    private const string LongQuery = "with recursive n (i) as (select 1 union all select i + 1 from n where i < 50000) select count(*) from n";

    private static readonly byte[] Mine = Noise(400_000, 1);
    private static readonly byte[] Theirs = Noise(400_000, 2);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate nint SetUpdateHook(nint connection, nint callback, nint state);

    public enum Installed
    {
        Before,
        After,
    }

    [Behaviour("sqlite.hook.stream", Standard.LobDriver, "A bound stream is stored whole, whoever has the update hook.", Given = Premise.KeylessTables)]
    public async Task StreamsAreStored(Scenario s, Installed when)
    {
        var (_, _, seen) = await KeylessRowAndHook(s, when);
        (string Sql, byte[] Value)[] writes =
        [
            ("insert into files (id, name, body) values (1, 'a', ?)", Mine),
            ("update files set body = ? where id = 1", Theirs),
            ("insert into files (id, name, body) values (1, 'a', ?) on conflict (id) do update set body = excluded.body", Mine),
        ];
        foreach (var (sql, value) in writes)
        {
            seen.Clear();
            using var write = s.Db.PrepareStatement(sql, returnGeneratedKeys: true);
            await write.With(new MemoryStream(value)).ExecuteUpdate(s);
            Assert.Equal(["1"], await write.GetGeneratedKeys().AsText(s));
            await s.AssertStored(1, value);
            Assert.Single(seen, "files 1");
        }
    }

    [Behaviour("sqlite.hook.keyless", Standard.LobDriver, "A keyless row's locator refuses a reused rowid, whoever has the update hook.", Given = Premise.KeylessTables)]
    public async Task ReusedRowIdIsRefused(Scenario s, Installed when)
    {
        var (table, blob, _) = await KeylessRowAndHook(s, when);
        await ReplaceRow(s, table);
        await AssertRefuses(s, table, blob);
    }

    [Behaviour("sqlite.hook.unseen", Standard.LobDriver, "A keyless row's locator refuses after changes that only the caller's hook saw.", Given = Premise.KeylessTables)]
    public async Task UnseenChangesEndTheLocator(Scenario s)
    {
        var (table, blob, _) = await KeylessRowAndHook(s, Installed.After);
        using var direct = new SqliteCommand($"delete from {table.Name} where id = 1; insert into {table.Name} values (2, 'b', @body)", s.Db.Unwrap<SqliteConnection>());
        Listen(direct.Connection!.Handle!, []);
        direct.Parameters.AddWithValue("@body", Theirs);
        direct.ExecuteNonQuery();
        await AssertRefuses(s, table, blob);
    }

    [Behaviour("sqlite.hook.unfinished", Standard.LobDriver, "A keyless row's locator refuses while a statement that only the caller's hook saw is unfinished.", Given = Premise.KeylessTables)]
    public async Task UnfinishedChangesEndTheLocator(Scenario s)
    {
        var (table, blob, _) = await KeylessRowAndHook(s, Installed.After);
        using var direct = new SqliteCommand($"replace into {table.Name} (rowid, id, name, body) values (1, 2, 'b', x'01') returning id", s.Db.Unwrap<SqliteConnection>());
        Listen(direct.Connection!.Handle!, []);
        using var unfinished = direct.ExecuteReader();
        await Expect.Error(LobErrorCode.RowGone, () => blob.GetBytes(s, Large, 1));
    }

    [Behaviour("sqlite.hook.native", Standard.LobDriver, "A keyless row's locator refuses a reused rowid after native code has taken the update hook.", Given = Premise.KeylessTables)]
    public async Task NativeCodeTakesTheHook(Scenario s)
    {
        var (table, blob, _) = await KeylessRowAndHook(s, Installed.Before);
        var library = NativeLibrary.Load(raw.GetNativeLibraryName(), typeof(raw).Assembly, null);
        var setHook = Marshal.GetDelegateForFunctionPointer<SetUpdateHook>(NativeLibrary.GetExport(library, "sqlite3_update_hook"));
        setHook(Handle(s).DangerousGetHandle(), 0, 0);
        await ReplaceRow(s, table);
        await AssertRefuses(s, table, blob);
    }

    [Behaviour("sqlite.hook.shared", Standard.LobDriver, "The caller's update hook fires once for each change, while keyless locators go on working.", Given = Premise.KeylessTables)]
    public async Task BothAreServed(Scenario s, Installed when)
    {
        s.Db.RunPlain("create table clustered (id primary key) without rowid");
        var (table, blob, seen) = await KeylessRowAndHook(s, when);
        seen.Clear();
        await s.Insert(2, Theirs, table);
        s.Db.RunPlain("insert into clustered values (1)");
        await blob.Append(s, [1]);
        await s.AssertStored(1, [.. Mine, 1], table);
        Assert.Equal(["items 2", "items 1"], seen.Where(change => change.StartsWith("items", StringComparison.Ordinal)));
    }

    [Behaviour("sqlite.hook.progress", Standard.LobDriver, "The caller's progress handler is called, and statements can still be stopped.", On = Target.Provider)]
    public async Task ProgressHandlerIsShared(Scenario s, Installed when, Interruption how)
    {
        var calls = 0;
        using var statement = s.Db.CreateStatement();
        statement.QueryTimeout = TimeSpan.FromMinutes(1);
        if (when == Installed.After)
            await statement.Execute(s, LongQuery);
        raw.sqlite3_progress_handler(Handle(s), 1000, _ => Count(), null);
        await statement.Execute(s, LongQuery);
        Assert.InRange(calls, 500, 2000);

        // Long enough for any interruption, yet not endless, so that a lost one fails the test.
        await s.Interrupt(statement, how, () => statement.Execute(s, LongQuery.Replace("50000", "30000000", StringComparison.Ordinal)));

        int Count()
        {
            calls++;
            return 0;
        }
    }

    [Behaviour("sqlite.hook.pooled", Standard.LobDriver, "A pooled connection keeps the caller's update hook and progress handler.", On = Target.Provider)]
    public async Task CallbacksOutliveTheWrapper(Scenario s)
    {
        var settings = new SqliteConnectionStringBuilder(s.Db.ConnectionString) { Pooling = true };
        var pooled = new SqliteConnection(settings.ConnectionString);
        await using var db = pooled.WithLobs();
        await db.Open(s);
        List<string> seen = [];
        Listen(pooled.Handle!, seen);
        raw.sqlite3_progress_handler(pooled.Handle, 1000, _ => Note("progress"), null);
        await db.Execute(s, "create table loose (body blob); insert into loose values (x'01')");
        using (var query = db.CreateStatement())
        {
            query.QueryTimeout = TimeSpan.FromMinutes(1);
            await query.ExecuteQuery(s, "select body from loose");
        }

        await db.Close(s);
        await db.Open(s);
        seen.Clear();
        db.RunPlain($"insert into loose {LongQuery}");
        SqliteConnection.ClearPool(pooled);
        Assert.Equal(["progress", "loose 2"], seen.Distinct());

        int Note(string what)
        {
            seen.Add(what);
            return 0;
        }
    }

    [Behaviour("sqlite.stream.cascade", Standard.LobDriver, "A bound stream fills no row that only a foreign key's action has changed.", Given = Premise.NoChunks)]
    public async Task RowsOfOtherStatementsAreLeftAlone(Scenario s)
    {
        await s.Insert(1, Theirs);
        await s.Insert(2, Theirs);
        s.Db.RunPlain("""
            create table child (parent references files on update cascade);
            insert into child values (1);
            create trigger moved after update on child begin update files set name = 'touched' where id = 2; end
            """);
        using var update = s.Db.PrepareStatement("update files set id = 3, body = ? where id = 1", returnGeneratedKeys: true);
        await update.With(new MemoryStream(Mine)).ExecuteUpdate(s);
        await s.AssertStored(3, Mine);
        await s.AssertStored(2, Theirs);
    }

    private static sqlite3 Handle(Scenario s) => s.Db.Unwrap<SqliteConnection>().Handle!;

    private static void Listen(sqlite3 handle, List<string> seen) =>
        raw.sqlite3_update_hook(handle, (object _, int _, string _, string table, long rowId) => seen.Add($"{table} {rowId}"), null);

    private static async Task<(Table Table, Blob Blob, List<string> Seen)> KeylessRowAndHook(Scenario s, Installed when)
    {
        List<string> seen = [];
        var table = s.CreateTable(TableShape.NoKey);
        if (when == Installed.Before)
            Listen(Handle(s), seen);
        await s.Insert(1, Mine, table);
        var blob = await s.Locate(1, table);
        if (when == Installed.After)
            Listen(Handle(s), seen);
        return (table, blob, seen);
    }

    private static async Task ReplaceRow(Scenario s, Table table)
    {
        await s.Execute($"delete from {table.Name} where id = 1");
        await s.Insert(2, Theirs, table);
    }

    private static async Task AssertRefuses(Scenario s, Table table, Blob blob)
    {
        await Expect.Unreachable(s, blob, LobErrorCode.RowGone);
        await s.AssertStored(2, Theirs, table);
    }
}
