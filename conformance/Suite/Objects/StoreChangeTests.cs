using LobDriver.Objects;

namespace LobDriver.Conformance;

/// <summary>Writes to a store that must leave other values alone, and objects whose write is undone.</summary>
public abstract class StoreChangeTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("store.lob-swap", Standard.LobDriver, "Objects that swap or rotate their LOBs, and are saved in any order, lose none.", On = Target.Provider)]
    public async Task LobsRotate(Scenario s, Scope scope)
    {
        await using var store = await s.OpenStore();
        var extent = store.GetExtent<Page>();
        await extent.AddRange(s, [Page.Of("AAA"), Page.Of("BBB"), Page.Of("CCC")]);
        var pages = await extent.All(s);
        await (await pages[0].Text!.GetClob(s)).SetContentType(s, "text/a");
        (pages[0].Text, pages[1].Text) = (pages[1].Text, pages[0].Text);
        await s.Within(scope, () => SaveAll(s, extent, pages[0], pages[1]));
        await AssertTexts(s, store, "BBB", "AAA", "CCC");
        Assert.Equal("text/a", await (await pages[1].Text!.GetClob(s)).GetContentType(s));

        (pages[0].Text, pages[1].Text, pages[2].Text) = (pages[1].Text, pages[2].Text, pages[0].Text);
        await s.Within(scope, () => SaveAll(s, extent, pages[1], pages[0], pages[2]));
        await AssertTexts(s, store, "AAA", "CCC", "BBB");
    }

    [Behaviour("store.lob-move", Standard.LobDriver, "A LOB or its locator that another StoredObject has been given outlives its own object's save or deletion.", On = Target.Provider)]
    public async Task LobOutlivesItsObject(Scenario s)
    {
        await using var store = await s.OpenStore();
        var extent = store.GetExtent(nameof(Page));
        StoredObject first = new() { ["Text"] = new StringReader("AAA"), ["Other"] = new StringReader("ZZZ") }, second = new() { ["Text"] = new StringReader("BBB") };
        await extent.AddRange(s, [first, second]);
        (first["Text"], second["Text"]) = (await second.Get<StoredLob>("Text")!.GetClob(s), await first.Get<StoredLob>("Text")!.GetClob(s));
        await SaveAll(s, extent, first, second);
        await AssertTexts(s, store, "BBB", "AAA");

        (first["Text"], first["Other"]) = (first["Other"], first["Text"]);
        await extent.Save(s, first);
        await AssertTexts(s, store, "ZZZ", "AAA");

        var heir = new StoredObject { ["Text"] = first["Other"] };
        await extent.Delete(s, first);
        await extent.Add(s, heir);
        await AssertTexts(s, store, "AAA", "BBB");
    }

    [Behaviour("store.lob-move-typed", Standard.LobDriver, "A save or deletion that commits by itself leaves its LOB to another stored object of a class that has been given it.", On = Target.Provider)]
    public async Task LobOutlivesItsTypedObject(Scenario s)
    {
        await using var store = await s.OpenStore();
        var extent = store.GetExtent<Page>();
        Page[] pages = [Page.Of("AAA"), Page.Of("BBB"), Page.Of("CCC")];
        await extent.AddRange(s, pages);
        pages[1].Text = pages[0].Text;
        await extent.Delete(s, pages[0]);
        await extent.Save(s, pages[1]);
        await AssertTexts(s, store, "AAA", "CCC");

        (pages[1].Text, pages[2].Text) = (new StoredLob("new"), pages[1].Text);
        await SaveAll(s, extent, pages[1], pages[2]);
        await AssertTexts(s, store, "new", "AAA");
    }

    [Behaviour("store.lob-move-later", Standard.LobDriver, "Inside a store's transaction, a LOB that was replaced or deleted can still be given to an object.", On = Target.Provider)]
    public async Task TransactionKeepsDroppedLobs(Scenario s)
    {
        await using var store = await s.OpenStore();
        var extent = store.GetExtent<Page>();
        Page[] pages = [Page.Of("AAA"), Page.Of("BBB"), Page.Of("CCC")];
        await extent.AddRange(s, pages);
        var (replaced, deleted) = (pages[0].Text, pages[1].Text);
        await using var transaction = await store.BeginTransaction(s);
        pages[0].Text = new StoredLob("new");
        await extent.Save(s, pages[0]);
        await extent.Delete(s, pages[1]);
        await Expect.Error(LobErrorCode.ValueGone, () => replaced!.GetClob(s));
        pages[2].Text = deleted;
        await extent.Save(s, pages[2]);
        await extent.Add(s, new() { Text = replaced });
        await AssertTexts(s, store, "new", "BBB", "AAA");
        await transaction.Commit(s);
        await s.AssertLines("select count(*) from lobdriver_object_lobs", "3");
    }

    [Behaviour("store.retry", Standard.LobDriver, "After a rollback, the same objects can be added and saved again, with their LOBs.", On = Target.Provider)]
    public async Task RolledBackWritesCanBeRepeated(Scenario s)
    {
        await using var store = await s.OpenStore();
        var extent = store.GetExtent<Page>();
        var (saved, added) = (Page.Of("old"), Page.Of("added"));
        await extent.Add(s, saved);
        saved.Text = new StoredLob("saved");
        Func<Task<IAsyncDisposable>>[] beginnings = [async () => await store.BeginTransaction(s), async () => await s.Begin()];
        foreach (var begin in beginnings)
        {
            await using (await begin())
            {
                await extent.Add(s, added);
                await SaveAll(s, extent, saved, saved, added);
            }

            Assert.Null(extent.RefOf(added));
            await AssertTexts(s, store, "old");
        }

        await extent.Save(s, saved);
        await extent.Add(s, added);
        await AssertTexts(s, store, "saved", "added");
    }

    [Behaviour("store.failed-add", Standard.LobDriver, "An addition that fails leaves its objects without an id.", On = Target.Provider)]
    public async Task FailedAddLeavesNoId(Scenario s, Scope scope)
    {
        await using var store = await s.OpenStore();
        var extent = store.GetExtent("Note");
        var note = new StoredObject { ["N"] = 1 };
        await s.Within(scope, () => Assert.ThrowsAsync<ArgumentNullException>(() => extent.AddRange(s, [note, null!])));
        Assert.Equal((0, null, null, null), (note.Id, note.Schema, note.Ref, extent.RefOf(note)));
        Assert.Throws<InvalidOperationException>(() => new StoredObject { ["Other"] = note });
        Assert.Equal(await extent.Add(s, note), note.Ref);
    }

    [Behaviour("store.untouched", Standard.LobDriver, "Saving an object leaves each attribute whose property is unchanged exactly as it was stored.", On = Target.Provider)]
    public async Task UnchangedAttributesKeepTheirType(Scenario s)
    {
        await using var store = await s.OpenStore();
        var moment = new DateTimeOffset(2024, 2, 29, 13, 14, 15, TimeSpan.FromHours(9));
        var original = new StoredObject { ["Count"] = 9007199254740993, ["Day"] = moment.DateTime, ["Moment"] = moment, ["Ratio"] = 0.1234567890123, ["Price"] = 1.50m, ["Whole"] = 2.0 };
        var reference = await store.GetExtent(nameof(Narrow)).Add(s, original);
        var extent = store.GetExtent<Narrow>();
        var narrow = (await extent.Get(s, reference))!;
        narrow.Name = "changed";
        await SaveAll(s, extent, narrow, narrow);
        var stored = (await store.Get(s, reference))!;
        Assert.All(original.Attributes, attribute => Assert.Equal(attribute.Value, stored[attribute.Key]));

        (narrow.Count, narrow.Price) = (5, 1.5m);
        await extent.Save(s, narrow);
        stored = (await store.Get(s, reference))!;
        Assert.Equal(5.0, stored["Count"]);
        Assert.Equal(1, stored.Get<decimal>("Price").Scale);
        await store.AssertClean(s);
    }

    [Behaviour("store.initializer", Standard.LobDriver, "A property that cannot be null keeps its initial value if the object lacks it, and a null in it is refused.", On = Target.Provider)]
    public async Task MissingAttributeKeepsItsInitialValue(Scenario s)
    {
        await using var store = await s.OpenStore();
        var reference = await store.GetExtent(nameof(Grown)).Add(s, new() { ["Old"] = 1 });
        var extent = store.GetExtent<Grown>();
        var grown = (await extent.Get(s, reference))!;
        Assert.Equal(("draft", 3, ObjectStore.RefOf(5), null), (grown.Status, grown.Stars, grown.Parent, grown.Unset));
        await extent.Save(s, grown);
        Assert.Single(await extent.Find(s, "Status", "draft"));

        grown.Status = null!;
        Assert.Contains("Grown.Status", (await Expect.Error(LobErrorCode.NullValue, () => extent.Save(s, grown))).Message, StringComparison.Ordinal);
    }

    [Behaviour("store.backup-target", Standard.LobDriver, "A backup refuses a target that has given out an id.", On = Target.Provider)]
    public async Task BackupNeedsAnUnusedTarget(Scenario s)
    {
        await using var target = await s.OpenStore();
        await using var source = await s.OpenStoreFile(Path.Combine(s.Folder, "source.db"));
        await source.GetExtent("Note").Add(s, new());
        await target.NextId(s);
        await Expect.Invalid(() => source.Backup(s, s.Db));
        Assert.Empty(await target.GetSchemas(s));
    }

    private static async Task SaveAll<T>(Scenario s, Extent<T> extent, params T[] changed)
        where T : class
    {
        foreach (var value in changed)
            await extent.Save(s, value);
    }

    private static async Task AssertTexts(Scenario s, ObjectStore store, params string[] expected)
    {
        List<string> texts = [];
        foreach (var page in await store.GetExtent<Page>().All(s))
            texts.Add((await page.Text!.GetClob(s)).GetSubString(1, 99));
        Assert.Equal(expected, texts);
        await store.AssertClean(s);
    }

    private sealed class Page
    {
        public StoredLob? Text { get; set; }

        public static Page Of(string text) => new() { Text = new StoredLob(text) };
    }

    private sealed class Narrow
    {
        public string? Name { get; set; }

        public double Count { get; set; }

        public DateOnly Day { get; set; }

        public DateTime Moment { get; set; }

        public float Ratio { get; set; }

        public decimal Price { get; set; }

        public int Whole { get; set; }
    }

    private sealed class Grown
    {
        public string Status { get; set; } = "draft";

        public int Stars { get; set; } = 3;

        public Ref Parent { get; set; } = ObjectStore.RefOf(5);

        public string Unset { get; set; } = null!;
    }
}
