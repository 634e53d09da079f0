using LobDriver.Objects;

namespace LobDriver.Conformance;

/// <summary>A store as a whole: opening, transactions, backup and checks.</summary>
public abstract class ObjectStoreTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("store.namespaces", Standard.LobDriver, "Namespaces share no object, schema or root, and clearing one leaves the others.", On = Target.Provider)]
    public async Task NamespacesAreApart(Scenario s)
    {
        await using var mine = await s.OpenStore(new() { Namespace = "mine" });
        await using var theirs = await s.OpenStore();
        var reference = await Fill(s, mine);
        Assert.Null(await theirs.Get(s, reference));
        Assert.Null(await theirs.Roots.Get(s, "first"));
        Assert.Empty(await theirs.GetSchemas(s));
        await Fill(s, theirs);

        Assert.Equal(4, await mine.Clear(s));
        Assert.Equal((0, 0), (await mine.Roots.Count(s), (await mine.GetSchemas(s)).Count));
        await AssertFilled(s, theirs);
        Assert.Equal(4, (await theirs.Verify(s)).Objects);
    }

    [Behaviour("store.transactions", Standard.LobDriver, "Transactions nest and have a level, and an id from one that is rolled back is never given again.", On = Target.Provider)]
    public async Task TransactionsNest(Scenario s)
    {
        await using var store = await s.OpenStore();
        await using var other = await s.OpenStore(on: await s.ConnectAnother());
        var notes = store.GetExtent("Note");
        var lost = await store.BeginTransaction(s);
        var lostRef = await notes.Add(s, new() { ["N"] = 0 });
        var forgotten = await store.BeginTransaction(s);
        await lost.Dispose(s);
        await Expect.Invalid(() => forgotten.Commit(s));
        Assert.True(await other.NextId(s) > (long)lostRef.KeyValues[0]);

        var outer = await store.BeginTransaction(s);
        await notes.Add(s, new() { ["N"] = 1 });
        var undone = await store.BeginTransaction(s);
        await notes.Add(s, new() { ["N"] = 2, ["New"] = true });
        Assert.Equal((1, 2, 2), (outer.Level, undone.Level, store.TransactionLevel));
        await Expect.Invalid(() => outer.Commit(s));
        await undone.Rollback(s);
        var kept = await store.BeginTransaction(s);
        await notes.Add(s, new() { ["N"] = 3, ["New"] = true });
        await kept.Commit(s);
        Assert.Equal(0, await other.GetExtent("Note").Count(s));
        await outer.Commit(s);

        Assert.Equal(0, store.TransactionLevel);
        Assert.Equal([1L, 3L], (await other.GetExtent("Note").All(s)).Select(note => note["N"]));
        Assert.Single(await other.GetExtent("Note").Find(s, "New", true));
        Assert.Null(await store.Get(s, lostRef));
        await other.AssertClean(s);
    }

    [Behaviour("store.shared-transaction", Standard.LobDriver, "A store's writes join the connection's transaction, and one that fails undoes only itself.", On = Target.Provider)]
    public async Task WritesJoinTheConnection(Scenario s)
    {
        await using var store = await s.OpenStore();
        var notes = store.GetExtent("Note");
        await using (var undone = await s.Begin())
            await notes.Add(s, new() { ["N"] = 1 });
        await s.Within(Scope.Transaction, async () =>
        {
            StoredObject again = new() { ["N"] = 2 };
            await Expect.Invalid(() => notes.AddRange(s, [again, again]));
            await notes.Add(s, again);
            await Expect.Invalid(() => notes.Add(s, again));
        });
        Assert.Equal(2L, Assert.Single(await notes.FindRange(s, "N", 0, null))["N"]);
        await store.AssertClean(s);
    }

    [Behaviour("store.shared-connection", Standard.LobDriver, "One store's rollback does not free the ids of another on its connection, and no write escapes a transaction that has ended beneath it.", On = Target.Provider)]
    public async Task StoresShareAConnection(Scenario s)
    {
        await using var store = await s.OpenStore();
        await using var other = await s.OpenStore(new() { Namespace = "other" });
        long given;
        await using (await store.BeginTransaction(s))
            given = await other.NextId(s);
        await using var apart = await s.OpenStore(on: await s.ConnectAnother());
        Assert.True(await apart.NextId(s) > given);

        await using (await s.Begin())
            await store.BeginTransaction(s);
        await Expect.Invalid(() => store.Roots.Set(s, "a", 1));
        Assert.Equal(0, await apart.Roots.Count(s));
    }

    [Behaviour("store.failed-statement", Standard.LobDriver, "After a failed statement, a commit keeps the transaction's work or fails, and the connection lives on.", On = Target.Provider)]
    public async Task CommitNeverLosesWorkSilently(Scenario s)
    {
        await using var store = await s.OpenStore();
        var transaction = await store.BeginTransaction(s);
        await store.Roots.Set(s, "a", 1);
        await Assert.ThrowsAsync<LobDriverException>(() => s.Execute("insert into lobdriver_object_store values (null, null)"));
        var refusal = await Record.ExceptionAsync(() => store.Roots.Set(s, "b", 1));
        Assert.Equal(refusal?.GetType(), (await Record.ExceptionAsync(() => transaction.Commit(s)))?.GetType());
        Assert.Equal((0, refusal is null ? 2 : 0), (store.TransactionLevel, await store.Roots.Count(s)));
    }

    [Behaviour("store.read-only", Standard.LobDriver, "A read-only store creates nothing, and refuses every write.", On = Target.Provider)]
    public async Task ReadOnlyStoreRefusesWrites(Scenario s)
    {
        s.Require(Capability.ObjectStore);
        await Expect.Error(LobErrorCode.NotAStore, () => s.OpenStore(new() { ReadOnly = true }));
        var reference = await Fill(s, await s.OpenStore());
        await using var store = await s.OpenStore(new() { ReadOnly = true });
        var (notes, note) = (store.GetExtent("Note"), (await store.Get(s, reference))!);
        Func<Task>[] writes =
        [
            () => notes.Add(s, new()), () => notes.Save(s, note), () => notes.Delete(s, note), () => notes.Clear(s), () => store.Clear(s), () => store.NextId(s), () => store.CreateSet(s),
            () => store.Roots.Set(s, "a", 1), async () => await (await store.GetCollection<StoredList>(s, note.Get<Ref>("Tags")!))!.Add(s, 1),
            async () => await (await note.Get<StoredLob>("Picture")!.GetBlob(s)).SetBytes(s, 1, [1]),
        ];
        foreach (var write in writes)
            await Expect.Invalid(write);
        await AssertFilled(s, store);
    }

    [Behaviour("store.version", Standard.LobDriver, "A store of a newer format is refused.", On = Target.Provider)]
    public async Task NewerFormatIsRefused(Scenario s)
    {
        await s.OpenStore();
        await s.Execute("update lobdriver_object_store set version = 2");
        await Expect.Error(LobErrorCode.UnsupportedVersion, () => s.OpenStore());
        await s.AssertLines("select version from lobdriver_object_store", "2");
    }

    [Behaviour("store.foreign-file", Standard.LobDriver, "A file that is no store is refused, and left as it is.", On = Target.Once)]
    public async Task ForeignFileIsRefused(Scenario s)
    {
        string PathOf(string name) => Path.Combine(s.Folder, name);
        File.WriteAllText(PathOf("text"), new string('x', 5000));
        File.WriteAllText(PathOf("line"), "\n");
        using (var other = new Microsoft.Data.Sqlite.SqliteConnection($"Data Source={PathOf("other")};Pooling=false").WithLobs())
        {
            other.Open();
            other.RunPlain("create table mine (a)");
        }

        foreach (var path in Directory.GetFiles(s.Folder))
        {
            var before = File.ReadAllBytes(path);
            await Expect.Error(LobErrorCode.NotAStore, () => s.OpenStoreFile(path));
            await Expect.Error(LobErrorCode.NotAStore, () => s.OpenStoreFile(path, new() { ReadOnly = true }));
            Expect.Bytes(before, File.ReadAllBytes(path));
        }

        await Expect.Error(LobErrorCode.NotAStore, () => s.OpenStoreFile(s.Folder));
        await Expect.Error(LobErrorCode.FileNotFound, () => s.OpenStoreFile(PathOf("missing"), new() { ReadOnly = true }));
        await Expect.Error(LobErrorCode.FileNotFound, () => s.OpenStoreFile(PathOf("missing/store")));
        Assert.Equal(3, Directory.GetFileSystemEntries(s.Folder).Length);
    }

    [Behaviour("store.backup", Standard.LobDriver, "A backup beside a writer holds the last commit whole, and can be restored.", On = Target.Provider)]
    public async Task BackupIsOnline(Scenario s)
    {
        await using var store = await s.OpenStore();
        var reference = await Fill(s, store);
        var path = Path.Combine(s.Folder, "backup.db");
        await using (var writer = await s.OpenStore(on: await s.ConnectAnother()))
        {
            await writer.BeginTransaction(s);
            await writer.GetExtent("Note").Delete(s, (await writer.Get(s, reference))!);
            await store.Backup(s, path);
            await store.AssertClean(s);
        }

        Assert.Equal([path], Directory.GetFiles(s.Folder));
        await Expect.Error(LobErrorCode.FileFailed, () => store.Backup(s, path));
        await using var copy = await s.OpenStoreFile(path, new() { ReadOnly = true });
        await AssertFilled(s, copy);
        await Expect.Invalid(() => copy.Backup(s, s.Db));

        await store.Clear(s);
        foreach (var table in new[] { "object_store", "object_names", "objects", "object_index", "object_lobs", "object_items", "object_entries" })
            await s.Execute($"drop table lobdriver_{table}");
        await copy.Backup(s, s.Db);
        await using var restored = await s.OpenStore();
        await AssertFilled(s, restored);
        Assert.True(await restored.NextId(s) > (long)reference.KeyValues[0]);
    }

    [Behaviour("store.check", Standard.LobDriver, "The check reports each kind of damage to a store's tables.", On = Target.Provider)]
    public async Task CheckFindsDamage(Scenario s)
    {
        await using var store = await s.OpenStore();
        var reference = await Fill(s, store);
        (string Sql, string Finding)[] damages =
        [
            ("delete from lobdriver_object_index where attribute in (select id from lobdriver_object_names where name = 'Title')", "'Title'"),
            ("update lobdriver_objects set body = replace(body, 'first', 'other')", "'Title'"),
            ("update lobdriver_objects set body = '{\"$type\":{\"System.Diagnostics.Process\":1}}'", "cannot be read"),
            ("delete from lobdriver_object_lobs", "LOBs"),
            ("delete from lobdriver_object_items where place = 0", "gaps"),
            ("delete from lobdriver_objects where body = '{}'", "remain"),
            ("update lobdriver_object_entries set value = '[0,0]'", "element"),
        ];
        foreach (var (sql, finding) in damages)
        {
            await using var undone = await s.Begin();
            await s.Execute(sql);
            Assert.Contains((await store.Verify(s)).Problems, problem => problem.Contains(finding, StringComparison.Ordinal));
            if (finding == "cannot be read")
                await Expect.Error(LobErrorCode.StoreDamaged, () => store.Get(s, reference));
        }

        await store.AssertClean(s);
    }

    private static async Task<Ref> Fill(Scenario s, ObjectStore store)
    {
        var (list, set, map) = (await store.CreateList(s), await store.CreateSet(s), await store.CreateMap(s));
        await list.AddRange(s, ["a", set, map]);
        await set.Add(s, 1.5m);
        await map.Set(s, 1, "one");
        var reference = await store.GetExtent("Note").Add(s, new() { ["Title"] = "first", ["Tags"] = list, ["Picture"] = new byte[] { 1, 2 }, ["Words"] = new StringReader("é") });
        await store.Roots.Set(s, "first", reference);
        return reference;
    }

    private static async Task AssertFilled(Scenario s, ObjectStore store)
    {
        var note = Assert.Single(await store.GetExtent("Note").Find(s, "Title", "first"));
        Assert.Equal(note.Ref, await store.Roots.Get(s, "first"));
        Expect.Bytes([1, 2], await (await note.Get<StoredLob>("Picture")!.GetBlob(s)).GetBytes(s, 1, 9));
        Assert.Equal("é", (await note.Get<StoredLob>("Words")!.GetClob(s)).GetSubString(1, 9));
        var list = (await store.GetCollection<StoredList>(s, note.Get<Ref>("Tags")!))!;
        Assert.True(await (await store.GetCollection<StoredSet>(s, (Ref)await list.Get(s, 1)))!.Contains(s, 1.5));
        Assert.Equal("one", await (await store.GetCollection<StoredMap>(s, (Ref)await list.Get(s, 2)))!.Get(s, 1));
        await store.AssertClean(s);
    }
}
