using static LobDriver.Conformance.Runners.PostgreSqlDirectFixture;

namespace LobDriver.Conformance.Runners;

/// <summary>Each row gets a large object of its own, also where the role cannot see or update the rows that it writes.</summary>
public sealed class PostgreSqlPlacementTests : ConformanceTests<PostgreSqlDirectFixture>
{
    private const string Table = $"""
        create table t (id int primary key, body oid);
        create table log (id int);
        create view v as select * from t;
        insert into t values (1), (2);
        grant usage on schema public to {Role}
        """;

    public enum Policies
    {
        None,
        OneForAll,
        OneForEachCommand,
    }

    [Behaviour("postgresql.own-object", Standard.LobDriver, "A value that reaches several rows is copied for each, whatever the statement and the policies.", On = Target.Provider)]
    public async Task EachRowGetsItsOwnObject(Scenario s, [Cases(typeof(SharingStatements))] string statement, Policies policies)
    {
        var rules = policies switch
        {
            Policies.OneForAll => "alter table t enable row level security; create policy p on t using (id > 0)",
            Policies.OneForEachCommand => """
                alter table t enable row level security;
                create policy s on t for select using (id < 3);
                create policy i on t for insert with check (true);
                create policy u on t for update using (true)
                """,
            _ => "",
        };
        s.Db.RunPlain($"{Table}; {rules}; grant all on t, v, log to {Role}; set role {Role}");

        await s.Execute(SharingStatements.All[statement], Noise(Medium));
        await AssertOwnObjects(s, 2, Noise(Medium));
    }

    [Behaviour("postgresql.own-object.insert-only", Standard.LobDriver, "Copying a value for several rows needs no right to update, and fires no further trigger.", On = Target.Provider)]
    public async Task CopiesNeedNoUpdate(Scenario s)
    {
        s.Db.RunPlain($"""
            {Table};
            create function note() returns trigger language plpgsql as 'begin insert into log values (length(lo_get(new.body))); return null; end';
            create trigger note after insert or update on t for each row execute function note();
            grant select, insert on t, log to {Role};
            set role {Role}
            """);
        await s.Execute(SharingStatements.All["insert select"], Noise(Medium));
        s.Db.RunPlain("reset role");
        await s.Execute(SharingStatements.All["update"] + " and id < 3", Noise(Medium));

        await AssertOwnObjects(s, 4, Noise(Medium));
        Assert.Equal([$"4|{Medium}"], await s.QueryText("select count(*), min(id) from log"));
    }

    [Behaviour("postgresql.own-object.grouped", Standard.LobDriver, "Copying changes neither how rows are grouped nor how many objects are left.", On = Target.Provider)]
    public async Task CopiesLeaveTheQueryAlone(Scenario s)
    {
        const string Source = "(values (3), (3), (3), (4), (4)) src (id)";
        string[] statements =
        [
            $"insert into t select id, ?::oid from {Source} group by 1, 2",
            $"insert into t select distinct * from (select id, ?::oid from {Source}) sub",
            $"insert into t select id, ? from {Source} group by id",
        ];
        s.Db.RunPlain(Table);
        foreach (var sql in statements)
        {
            Assert.Equal(2, await s.Execute(sql, Noise(Medium)));
            await AssertOwnObjects(s, 2, Noise(Medium));
            s.Db.RunPlain("select lo_unlink(body) from t; delete from t");
        }

        // Only the first of these writes rows.
        s.Db.RunPlain($"grant select, insert on t, v to {Role}; set role {Role}");
        foreach (var target in new[] { "t", "t", "v" })
            await s.Execute($"insert into {target} select id, ? from {Source} on conflict do nothing", Noise(Medium));
        await AssertOwnObjects(s, 2, Noise(Medium));
    }

    [Behaviour("postgresql.own-object.large", Standard.LobDriver, "A value too large to copy in the server's memory is copied for each row too.", On = Target.Provider, AsyncOnly = true)]
    public async Task LargeValueIsCopiedAfterwards(Scenario s)
    {
        s.Db.RunPlain(Table);
        var value = new byte[(64 * MiB) + 1];
        value[^1] = 1;
        await s.Execute(SharingStatements.All["update"], value);
        await AssertOwnObjects(s, 2, value);
    }

    [Behaviour("postgresql.own-object.foreign", Standard.LobDriver, "A large object whose OID goes into a foreign table is kept.", On = Target.Provider)]
    public async Task ObjectOfAForeignRowIsKept(Scenario s)
    {
        s.CreateLoopbackServer();
        s.Db.RunPlain($"""
            {Table};
            create foreign table far (id int, body oid) server loopback options (table_name 't');
            create procedure put(body oid) language sql as 'insert into far values (4, body)'
            """);
        await s.Execute("insert into far values (3, ?)", Noise(Medium));
        await s.Execute("call put(?)", Noise(Medium));
        await AssertOwnObjects(s, 2, Noise(Medium));
    }

    private static async Task AssertOwnObjects(Scenario s, int rows, byte[] value)
    {
        s.Db.RunPlain("reset role");
        var digest = Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(value));
        Assert.Equal(Enumerable.Repeat(digest, rows), await s.QueryText("select encode(sha256(lo_get(body)), 'hex') from t where body is not null"));
        Assert.Equal([$"{rows}|{rows}"], await s.QueryText("select count(distinct body), (select count(*) from pg_largeobject_metadata) from t"));
    }
}
