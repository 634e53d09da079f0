namespace LobDriver.Conformance;

/// <summary>Text on its way into a row and out of it.</summary>
public abstract class ClobColumnTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private const string Insert = "insert into files (id, name, body) values (?, 'a', ?)";

    [Behaviour("clob.bind.reader", Standard.Jdbc, "A reader is stored whole, or up to its declared length; one that ends early stores nothing.", On = Target.TextColumns)]
    public async Task ReaderIsBound(Scenario s)
    {
        var text = Mixed(Large, nuls: s.Place.AllowsNul);
        using var insert = s.Db.PrepareStatement(Insert);
        await Run(1, new StreamReader(new SourceStream(System.Text.Encoding.UTF8.GetBytes(text))), null);
        await Run(2, new StringReader("é😀 and more"), 3);
        await Expect.Error(LobErrorCode.SourceTooShort, () => Run(3, new StringReader("é😀"), 4));
        await s.AssertRow(1, text);
        await s.AssertRow(2, "é😀");
        await s.AssertIds(1, 2);

        Task Run(int id, TextReader reader, long? length)
        {
            insert.SetInt32(1, id);
            insert.SetCharacterStream(2, reader, length);
            return insert.ExecuteUpdate(s);
        }
    }

    [Behaviour("clob.bind.ascii", Standard.Jdbc, "An ASCII stream is stored as text, and any other byte is refused with its position.", On = Target.TextColumns)]
    public async Task AsciiStreamIsBound(Scenario s)
    {
        using var insert = s.Db.PrepareStatement(Insert);
        insert.SetInt32(1, 1);
        insert.SetAsciiStream(2, new SourceStream([.. Ascii(new('a', Medium)), 0xE9]));
        await Expect.BadText($"position {Medium + 1}", () => insert.ExecuteUpdate(s));
        insert.SetAsciiStream(2, new SourceStream(Ascii("plain text")), 5);
        await insert.ExecuteUpdate(s);
        await s.AssertRow(1, "plain");
    }

    [Behaviour("clob.bind.copies", Standard.Jdbc, "Binding a Clob copies its text, into another row or its own.", On = Target.Clobs)]
    public async Task ClobIsCopied(Scenario s)
    {
        var text = Mixed(100_000);
        var clob = await s.Holding(text);
        await s.Within(Scope.Transaction, async () =>
        {
            await clob.Append("1");
            await s.Store(2, clob.Clob);
            await clob.Append("2");
        });
        await s.AssertRow(2, text + "1");
        await s.Execute("update files set body = ?", clob.Clob);
        await s.AssertRow(2, text + "12");
        await s.AssertHolds(clob, text + "12");
    }

    [Behaviour("clob.bind.bad-text", Standard.LobDriver, "Half of a pair, or a NUL that the column cannot hold, is refused with its position, and the transaction survives.", On = Target.TextColumns)]
    public async Task BadTextIsNotBound(Scenario s)
    {
        var start = Prose(Medium);
        await s.Within(Scope.Transaction, async () =>
        {
            await s.Store(1, null);
            foreach (var text in new[] { start + High, start + High + "a", start + Low })
            {
                await Expect.BadText($"position {Medium + 1}", () => s.Store(2, new StringReader(text)));
                await Expect.BadText($"position {Medium + 1}", () => s.Store(2, text));
            }

            if (s.Place.AllowsNul)
                return;
            foreach (var value in new object[] { start + '\0', new StringReader(start + '\0'), await s.Temporary(start + '\0') })
                await Expect.BadText($"position {Medium + 1}", () => s.Store(2, value));
        });
        await s.AssertIds(1);
    }

    [Behaviour("clob.null", Standard.Jdbc, "NULL and the empty text stay apart in every setter and getter.", On = Target.TextColumns)]
    public async Task NullIsNotEmpty(Scenario s)
    {
        using var insert = s.Db.PrepareStatement(Insert);
        Action[] setters = [() => insert.SetClob(2, null), () => insert.SetNClob(2, null), () => insert.SetCharacterStream(2, null), () => insert.SetAsciiStream(2, null)];
        foreach (var (id, set) in setters.Index())
        {
            insert.SetInt32(1, id);
            set();
            await insert.ExecuteUpdate(s);
            await using var rows = await s.QueryRow("select body from files where id = ?", id);
            Assert.All([await rows.GetClob(s, 1), rows.GetNClob(1), rows.GetCharacterStream(1), rows.GetAsciiStream(1), (object?)rows.GetBfile(1)], Assert.Null);
            Assert.True(rows.WasNull);
        }

        await s.Store(8, new StringReader(""));
        await s.Store(9, s.Db.CreateClob());
        await s.AssertRow(8, "");
        await s.AssertRow(9, "");
    }

    [Behaviour("clob.getters", Standard.Jdbc, "Every text getter gives the same text, at any size and in any fetch mode.", On = Target.TextColumns)]
    public async Task GettersAgree(Scenario s, LobFetchMode mode)
    {
        await s.Reconnect(new() { FetchMode = mode });

        // The second has fewer characters than the prefetch size, and more bytes.
        foreach (var (id, text) in new[] { 9, 7_000, Medium }.Select(length => "ok\uFFFD" + Mixed(length, nuls: s.Place.AllowsNul)).Index())
        {
            await s.Store(id, s.Parameter(text));
            await using var rows = await s.QueryRow("select body from files where id = ?", id);
            var clob = Subject.Of(s, await rows.GetClob(s, 1));
            Assert.Equal(mode != LobFetchMode.Snapshot && s.Fixture.Capabilities.HasFlag(Capability.Locators), clob.Lob.CanWrite);
            await clob.AssertReads(text);
            Expect.Text(text[..5], await Subject.Of(s, await rows.GetClob(s, 1)).Fetch(1, 5));
            using var reader = await s.Get(() => rows.GetCharacterStream(1), () => rows.GetCharacterStreamAsync(1, s.Token));
            Expect.Text(text, await reader!.ReadToEnd(s));
            await using var ascii = await s.Get(() => rows.GetAsciiStream(1), () => rows.GetAsciiStreamAsync(1, s.Token));
            Expect.Bytes(Ascii("ok"), await ascii!.Take(s, 2));

            // There the column's own value is a reference to the text.
            if (s.Storage.CountSeparateValues is null)
                Expect.Text(text, await rows.GetString(s, 1));
        }
    }

    [Behaviour("clob.national", Standard.Jdbc, "An NClob is created, bound and fetched like any Clob.", On = Target.TextColumns)]
    public async Task NClobIsAClob(Scenario s)
    {
        s.Require(Capability.Locators);
        var national = Subject.Of(s, s.Db.CreateNClob());
        await national.Append("中😀");
        using var insert = s.Db.PrepareStatement(Insert);
        insert.SetInt32(1, 1);
        insert.SetNClob(2, national.Clob);
        await insert.ExecuteUpdate(s);
        await using var rows = await s.QueryRow("select body from files");
        var stored = Subject.Of(s, await s.Get(() => rows.GetNClob(1), () => rows.GetNClobAsync(1, s.Token)));
        await stored.Append("é");
        await s.AssertHolds(stored, "中😀é");
    }

    [Behaviour("clob.tables", Standard.LobDriver, "Clobs read and write their own rows in every kind of table, singly and in arrays.", On = Target.TextColumns)]
    public async Task EveryTableWorks(Scenario s, TableShape shape)
    {
        var table = s.CreateTable(shape);
        foreach (var id in new[] { 1, 200 })
            await s.Execute($"insert into {table.Name} (id, name, {table.Body}) values (?, ?, ?)", id, $"row {id}", s.Parameter($"é{id}"));
        var query = $"select {table.Body} from {table.Name} order by id";
        var clobs = await s.Select(query);
        await clobs[0].Insert(2, Emoji);
        await s.WriteArray((clobs[0], 1, "中"), (clobs[1], 5, "!"));
        foreach (var locators in new[] { clobs, await s.Select(query) })
            Expect.Items(["中😀1", "é200!"], await s.ReadArray((locators[0], 1, 9), (locators[1], 1, 9)));
    }
}
