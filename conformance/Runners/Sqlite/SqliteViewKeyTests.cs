namespace LobDriver.Conformance.Runners;

/// <summary>Generated keys of an insert into a view, whose INSTEAD OF trigger writes the rows.</summary>
public sealed class SqliteViewKeyTests : ConformanceTests<SqliteFixture>
{
    private const string Schema = """
        create table teams (id integer primary key, title text unique);
        create table people (id integer primary key, name text, team references teams, code text default 'new', photo blob);
        create table log (id integer primary key, what);
        insert into people (id, name) values (40, 'first');
        create view staff as select p.name, upper(p.name) as loud, p.id as number, p.code, p.photo, t.id as team, t.title from people p left join teams t on t.id = p.team;
        create trigger hire instead of insert on staff when new.name <> 'nobody' begin
            insert or ignore into teams (title) values (new.title);
            insert into people (name, photo, team) select new.name, new.photo, id from teams where title = new.title;
            insert into log (what) values ('hired'), ('told');
        end
        """;

    [Behaviour("sqlite.view-keys", Standard.LobDriver, "An insert into a view gives the keys of the rows that its trigger inserted.", On = Target.Provider)]
    public async Task KeysAreThoseOfTheTable(Scenario s, Scope scope)
    {
        s.Db.RunPlain(Schema);
        await s.Within(scope, async () =>
        {
            using var insert = s.Db.PrepareStatement("insert into staff (name, title, photo) values (?, 'x', ?)", returnGeneratedKeys: true);
            await insert.With("a", new MemoryStream(Noise(Large))).ExecuteUpdate(s);
            Assert.Equal(["number"], insert.GetGeneratedKeys().Labels());
            Assert.Equal(["41"], await insert.GetGeneratedKeys().AsText(s));

            await insert.AddBatch(s, "b", null);
            await insert.AddBatch(s, "c", null);
            await insert.ExecuteBatch(s);
            Assert.Equal(["42", "43"], await insert.GetGeneratedKeys().AsText(s));

            using var several = s.Db.PrepareStatement("with given (name) as (values ('d'), ('e')) insert into staff (name, title) select name, 'x' from given", returnGeneratedKeys: true);
            await several.ExecuteUpdate(s);
            Assert.Equal(["44", "45"], await several.GetGeneratedKeys().AsText(s));
        });
        Expect.Bytes(Noise(Large), (byte[]?)await s.Db.PlainScalar(s, "select photo from people where id = 41"));
    }

    [Behaviour("sqlite.view-keys.named", Standard.LobDriver, "Named columns of a view come from the rows that its trigger inserted, in each of its tables.", On = Target.Provider)]
    public async Task NamedColumnsAreAsStored(Scenario s)
    {
        s.Db.RunPlain(Schema);
        using var insert = s.Db.PrepareStatement("insert into staff (number, name, title) values (7, 'a', 'x'), (8, 'b', 'y')", ["NUMBER", "code", "team", "name"]);
        await insert.ExecuteUpdate(s);
        Assert.Equal(["41|new|1|a", "42|new|2|b"], await insert.GetGeneratedKeys().AsText(s));
        Assert.Empty(insert.Warnings);
    }

    [Behaviour("sqlite.view-keys.unknown", Standard.LobDriver, "Where a view's trigger does not insert one row for each, the keys are as given, with a warning.", On = Target.Provider)]
    public async Task UnknownKeysAreReported(Scenario s)
    {
        s.Db.RunPlain(Schema);
        using var insert = s.Db.PrepareStatement("insert into staff (name, title) values ('nobody', 'x'), ('a', 'x')", returnGeneratedKeys: true);
        await insert.ExecuteUpdate(s);
        Assert.Equal(["NULL", "NULL"], await insert.GetGeneratedKeys().AsText(s));
        Assert.Contains("people", Assert.Single(insert.Warnings).Message, StringComparison.Ordinal);
        await s.AssertLines("select name from people order by id", "first", "a");
    }

    [Behaviour("sqlite.view-keys.update", Standard.LobDriver, "An update of a view gives the keys that the view shows.", On = Target.Provider)]
    public async Task UpdatesGiveKeys(Scenario s)
    {
        s.Db.RunPlain($"{Schema}; create trigger rename instead of update on staff begin update people set name = new.name where id = old.number; end");
        using var update = s.Db.PrepareStatement("update staff set name = 'b'", returnGeneratedKeys: true);
        await update.ExecuteUpdate(s);
        Assert.Equal(["40"], await update.GetGeneratedKeys().AsText(s));
    }
}
