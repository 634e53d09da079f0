namespace LobDriver.Conformance.Runners;

/// <summary>Result sets over what only SQLite has.</summary>
public sealed class SqliteCursorTests : ConformanceTests<SqliteFixture>
{
    [Behaviour("sqlite.update-suppressed", Standard.LobDriver, "A change that a trigger suppresses is an error.")]
    public async Task SuppressedChangesFail(Scenario s)
    {
        s.Fill(1);
        foreach (var change in new[] { "insert", "update", "delete" })
            s.Db.RunPlain($"create trigger no_{change} before {change} on files begin select raise(ignore); end");
        await SuppressedChanges.AssertFail(s);
    }

    [Behaviour("sqlite.update-null-keys", Standard.LobDriver, "Rows whose key is NULL are changed one at a time, and can be given a key.", On = Target.Provider)]
    public async Task NullKeysStayApart(Scenario s)
    {
        s.Db.RunPlain("create table loose (k text primary key, name text); insert into loose values (null, 'same'), (null, 'same')");
        using var rows = await s.EditRow("select k, name from loose");
        await rows.Rename(s, "first");
        await rows.Rename(s, "key", "k");
        await rows.Rename(s, "keyed");
        await s.AssertLines("select k, name from loose order by name", "key|keyed", "|same");
    }

    [Behaviour("sqlite.update-trigger", Standard.LobDriver, "A changed row shows what a trigger made of it.")]
    public async Task TriggersShow(Scenario s)
    {
        s.Fill(1);
        s.Db.RunPlain("create trigger shout after update on files begin update files set name = upper(name) where id = new.id; end");
        using var rows = await s.EditRow("select name from files");
        foreach (var (name, shown) in new[] { ("a", "A"), ("b", "B") })
        {
            await rows.Rename(s, name);
            Assert.Equal(shown, rows.GetString(1));
        }
    }
}
