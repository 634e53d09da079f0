using System.Data.Common;
using System.Text;
using LobDriver.TestServers;

namespace LobDriver.ProviderTests;

/// <summary>Two logins that row security keeps apart, each with <c>GrantChunkAccess</c>.</summary>
public sealed class PostgresTenantTests : PostgresTest
{
    private const string Secret = "BELONGS-TO-BOB ";

    // Large enough for a tree with branches.
    private static readonly byte[] Large = [.. Enumerable.Range(0, 9_000_000).Select(i => (byte)((i % 251) + 1))];
    private static readonly byte[] Bobs = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(Secret, 20_000)));

    private readonly LobConnection _admin;
    private readonly ScratchRole _aliceRole;
    private readonly LobConnection _alice;
    private readonly LobConnection _bob;

    public PostgresTenantTests()
    {
        _admin = Connect();
        _aliceRole = CreateRole();
        ScratchRole bobRole = CreateRole();
        _admin.Run($"""
            create table docs (id int primary key, tenant name default current_user);
            alter table docs enable row level security; create policy own on docs using (tenant = current_user);
            grant select, insert, update, delete on docs to {_aliceRole.Name}, {bobRole.Name}
            """);
        _admin.ChunkedLobs.AddBlobColumn("docs", "body", new() { Deduplicate = true });
        _admin.Run("insert into docs values (1, ?::name, ?)", bobRole.Name, Bobs);
        _admin.Run($"grant select, insert, update on all tables in schema lobdriver to {_aliceRole.Name}");
        _admin.GrantChunkAccess(_aliceRole.Name);
        _admin.GrantChunkAccess(bobRole.Name);
        (_alice, _bob) = (ConnectAs(_aliceRole, FormatFixture.Options), ConnectAs(bobRole));
        _bob.Run("insert into docs (id, body) values (2, ?)", Bobs);
    }

    [Fact]
    public void ATenantDoesAllWithItsOwnValues()
    {
        _alice.Run("insert into docs (id, body) values (10, ?)", new MemoryStream(Large));
        Blob blob = _alice.One<Blob>("select body from docs");
        blob.SetBytes(5_000_000, [0, 0]);
        blob.SetContentType("image/png");
        _alice.Run("insert into docs (id, body) values (11, ?); insert into docs (id, body) select 12, body from docs where id = 10", blob);
        _alice.Run("insert into docs (id, body) values (10, ?) on conflict do nothing", Bobs);
        blob.Truncate(3);
        _alice.Run("update docs d set body = (select body from docs where id = 21 - d.id) where id in (10, 11)");

        byte[] edited = [.. Large[..4_999_999], 0, 0, .. Large[5_000_001..]];
        using (_alice.BeginTransaction())
        {
            _alice.Run("set transaction read only");
            Assert.Equal(edited, _alice.One<byte[]>("select body from docs where id = 10"));
        }

        Blob[] blobs = [.. Enumerable.Range(10, 3).Select(id => _alice.One<Blob>("select body from docs where id = ?", id))];
        LobArray.Write([.. blobs.Select(each => new BlobWrite(each, 2, new byte[] { 9 }))]);
        BlobRead[] reads = [.. blobs.Select(each => new BlobRead(each, 1, new byte[3]))];
        Assert.Equal([3, 3, 3], LobArray.Read(reads));
        Assert.All(reads, read => Assert.Equal([1, 9, 3], read.Buffer.ToArray()));
        Assert.True(_admin.ChunkedLobs.Verify().IsClean);

        Assert.Equal(Bobs, _bob.One<byte[]>("select body from docs where id = 1"));
        _alice.Run("delete from docs");
        _bob.One<Blob>("select body from docs where id = 1").Append([1]);
        _bob.Run("delete from docs");
        Assert.Equal(new ChunkReport(0, 0, 0, 0, 0), _admin.ChunkedLobs.Verify());
    }

    [Fact]
    public void ALaterColumnIsGuardedToo()
    {
        using LobConnection owner = Connect(options: FormatFixture.Options);
        owner.ChunkedLobs.AddClobColumn("docs", "note", new() { KeyId = "fixture", Retention = TimeSpan.Zero });
        owner.Run("update docs set note = ?", Secret);
        _alice.Run("set constraints all immediate; insert into docs (id, note) values (10, ?)", "mine");
        Assert.Equal("mine", _alice.One<string>("select note from docs"));

        string pointer = _admin.One<string>("select '-' || note from docs where id = 1")[1..];
        AssertRefused($"update docs set note = '{pointer}'");
        owner.ChunkedLobs.ConvertToInline("docs", "note");
        Assert.Equal(2, _admin.One<int>("select count(*) from pg_trigger where starts_with(tgname, 'lobdriver_guard')"));
    }

    /// <summary>The tenant is given every key and pointer of the other's, as if they had been in a log.</summary>
    [Fact]
    public void NoTableOrFunctionGivesAnotherTenantsBytes()
    {
        _alice.Run("insert into docs (id, body) values (10, ?)", new byte[] { 1 });
        ChunkReport before = _admin.ChunkedLobs.Verify();
        string allKeys = _admin.One<string>("select json_agg(json_build_array(lob, chunk))::text from lobdriver.nodes");
        List<string> pointers = Texts(_admin, "select '-' || encode(body, 'escape') from docs").ConvertAll(text => text[1..]);
        List<string> trails = ["[]", allKeys, .. pointers.Select(pointer => $"[[{pointer[29..48].TrimStart('0')},{pointer[49..].TrimStart('0')}]]")];
        List<string> relations = Texts(_admin, "select oid::regclass::text from pg_class where relnamespace = 'lobdriver'::regnamespace and relkind in ('r', 'v', 'p', 'f')");

        List<string> found = [];
        foreach (string trail in trails)
        {
            _alice.Run($"set lobdriver.keys = '{allKeys}'; set lobdriver.trail = '{trail}'");
            foreach (string relation in relations.Append("pg_stats").Append("docs"))
                found.AddRange(TryTexts($"select t::text from {relation} t"));
        }

        foreach (string call in CallsOfEveryFunction(pointers))
            found.AddRange(TryTexts($"select {call}::text; select t::text from lobdriver.reachable t"));

        // The same queries do find the bytes for their owner.
        string hex = Convert.ToHexStringLower(Encoding.ASCII.GetBytes(Secret));
        _bob.Run($"set lobdriver.keys = '{allKeys}'; set lobdriver.trail = '{trails[2]}'");
        Assert.Contains(Texts(_bob, "select t::text from lobdriver.reachable t"), text => text.Contains(hex, StringComparison.Ordinal));
        Assert.NotEmpty(found);
        Assert.DoesNotContain(found, text => text.Contains(hex, StringComparison.Ordinal) || text.Contains(Secret, StringComparison.Ordinal));
        Assert.Equal(before, _admin.ChunkedLobs.Verify());
    }

    [Fact]
    public void AKnownPointerOrKeyOpensNothing()
    {
        _alice.Run("insert into docs (id, body) values (10, ?)", new byte[] { 1 });
        string pointer = _admin.One<string>("select '-' || encode(body, 'escape') from docs where id = 2")[1..];
        string root = $"[[{pointer[29..48].TrimStart('0')},{pointer[49..].TrimStart('0')}]]";
        string children = _admin.One<string>($"select children from lobdriver.nodes where chunk = {pointer[49..]}");

        Assert.Equal(LobErrorCode.ValueGone, Assert.Throws<LobDriverException>(() => _alice.One<byte[]>($"select '{pointer}'::bytea")).Code);
        AssertRefused($"insert into docs (id, body) values (11, '{pointer}')");
        AssertRefused($"update docs set body = '{pointer}'");
        AssertRefused($"insert into docs (id, body) values (11, null), (12, '{pointer}') returning lobdriver.sees('{pointer}')");
        AssertRefused($"insert into lobdriver.requests values (1, 1, 1, '{children}', repeat('x', 20)::bytea, '{root}')");
        Assert.Equal(0, _alice.Run($"insert into lobdriver.requests (children, trail) values ('{root}', '{root}')"));
        Assert.Equal("23514", Assert.Throws<LobDriverException>(() => _alice.Run("insert into lobdriver.requests values (-1, 1, 0, null, repeat('x', 20)::bytea, null)")).SqlState);
    }

    [Fact]
    public void APointerThatATriggerAssignsIsCheckedToo()
    {
        string pointer = _admin.One<string>("select '-' || encode(body, 'escape') from docs where id = 2")[1..];
        _admin.Run("""
            alter table docs add draft bytea;
            create function publish() returns trigger language plpgsql as 'begin new.body := new.draft; return new; end';
            create trigger publish before insert on docs for each row execute function publish()
            """);
        AssertRefused($"insert into docs (id, draft) values (10, '{pointer}')");
    }

    [Fact]
    public void AnotherTablesPolicyDoesNotDisturb()
    {
        _admin.Run($"create table staff (id int primary key); grant select on staff to {_aliceRole.Name}");
        _admin.ChunkedLobs.AddBlobColumn("staff", "photo");
        _admin.Run("insert into staff values (1, ?)", Bobs);
        _admin.Run("alter table staff enable row level security; create policy own on staff using (id = current_setting('app.id')::int)");
        _admin.ChunkedLobs.AddBlobColumn("docs", "later");
        _alice.Run("insert into docs (id, later) values (10, ?)", Bobs);
        Assert.Equal(Bobs, _alice.One<byte[]>("select later from docs"));
    }

    [Fact]
    public void ALocatorEndsWhenItsRowGoesToAnotherTenant()
    {
        Blob blob = _bob.One<Blob>("select body from docs where id = 2");
        Assert.Equal(Bobs.Length, blob.GetLength());
        _admin.Run("update docs set tenant = ?::name where id = 2", _aliceRole.Name);
        Assert.Throws<LobDriverException>(() => blob.GetBytes(200_000, 5));
        Assert.Equal(Bobs, _alice.One<byte[]>("select body from docs"));
    }

    [Fact]
    public void AConnectionFollowsItsRole()
    {
        _alice.Run("insert into docs (id, body) values (10, ?)", Bobs);
        Assert.Equal(Bobs, _admin.One<byte[]>("select body from docs where id = 10"));
        using (_admin.BeginTransaction())
        {
            _admin.One<string>("select set_config('role', ?, true)", _aliceRole.Name);
            Assert.Equal(Bobs, _admin.One<byte[]>("select body from docs"));
            _admin.One<Blob>("select body from docs").Append([1]);
        }

        Assert.Equal(Bobs, _admin.One<byte[]>("select body from docs where id = 1"));
    }

    [Fact]
    public void TheOlderGrantsKeepWorking()
    {
        ScratchRole trusted = CreateRole();
        _admin.Run($"grant all on docs to {trusted.Name}; grant select, insert, update on all tables in schema lobdriver to {trusted.Name}");
        LobConnection db = ConnectAs(trusted);
        db.Run("insert into docs (id, body) values (20, ?)", Bobs);
        db.One<Blob>("select body from docs").Append([1]);
        Assert.Equal([.. Bobs, 1], db.One<byte[]>("select body from docs"));
    }

    [Theory]
    [InlineData("grant select on lobdriver.chunks to public", "lobdriver.chunks")]
    [InlineData("grant pg_read_all_data to ROLE", "has rights to")]
    [InlineData("grant all on docs to ROLE", "TRIGGER")]
    [InlineData("grant create on schema lobdriver to ROLE", "create in the schema")]
    public void ARoleWithAnotherWayInIsRefused(string grant, string reason)
    {
        ScratchRole role = CreateRole();
        _admin.Run(grant.Replace("ROLE", role.Name, StringComparison.Ordinal));
        Assert.Contains(reason, Assert.Throws<InvalidOperationException>(() => _admin.GrantChunkAccess(role.Name)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task OnlyAnAdministratorGrantsAndOnlyToARole()
    {
        CancellationToken token = TestContext.Current.CancellationToken;
        Assert.Equal("42501", (await Assert.ThrowsAsync<LobDriverException>(() => _alice.GrantChunkAccessAsync(_aliceRole.Name, token))).SqlState);
        await Assert.ThrowsAsync<LobDriverException>(() => _admin.GrantChunkAccessAsync("nobody; drop table docs", token));
    }

    private static List<string> Texts(LobConnection db, string sql)
    {
        using DbCommand command = db.CreateCommand();
        command.CommandText = sql;
        using DbDataReader reader = command.ExecuteReader();
        List<string> texts = [];
        do
        {
            while (reader.Read())
                texts.Add(reader.IsDBNull(0) ? "" : reader.GetString(0));
        }
        while (reader.NextResult());
        return texts;
    }

    private List<string> TryTexts(string sql)
    {
        try
        {
            return Texts(_alice, sql);
        }
        catch (DbException refusal) when (refusal.SqlState is "42501" or "0A000")
        {
            return [refusal.Message];
        }
    }

    /// <summary>Gives each function of the schema each pointer, in the form that its parameters take.</summary>
    private IEnumerable<string> CallsOfEveryFunction(List<string> pointers) =>
        from signature in Texts(_admin, "select oid::regprocedure::text from pg_proc where pronamespace = 'lobdriver'::regnamespace")
        let parts = signature.Split(['(', ',', ')'], StringSplitOptions.RemoveEmptyEntries)
        from pointer in pointers
        select $"{parts[0]}({string.Join(", ", parts[1..].Select((type, index) => $"'{ArgumentFor(type, index, pointer)}'::{type}"))})";

    private static string ArgumentFor(string type, int index, string pointer) => type switch
    {
        "bigint" => index % 2 == 0 ? pointer[29..48] : pointer[49..],
        "integer" => "-1",
        "regclass" => "docs",
        "xid8" => "1",
        "text[]" => "{select 1\\, data::text\\, lob\\, chunk\\, 1 from lobdriver.chunks}",
        _ => pointer,
    };

    private void AssertRefused(string sql) => Assert.Equal("42501", Assert.Throws<LobDriverException>(() => _alice.Run(sql)).SqlState);
}
