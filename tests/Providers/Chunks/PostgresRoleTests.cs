namespace LobDriver.ProviderTests;

/// <summary>Chunked columns and the clean-up, for roles that may not create a schema.</summary>
public sealed class PostgresRoleTests : PostgresTest
{
    // Built-in roles without rights in any database, so that no test leaves one behind in the cluster.
    private const string First = "pg_signal_backend";
    private const string Second = "pg_read_all_settings";

    private const string OwnerGrants = $"""
        grant select, insert, update on all tables in schema lobdriver to {Second};
        grant delete on lobdriver.columns to {Second};
        grant execute on function lobdriver.follow_row() to {Second}
        """;

    private static readonly byte[] Content = [1, 2, 3];

    [Fact]
    public void ASchemaMadeBeforehandServesChunkedColumns()
    {
        Db.Run($"create schema lobdriver; grant usage, create on schema lobdriver to {First}");
        CreateTableAs(First, "files");
        Db.ChunkedLobs.AddBlobColumn("files", "body");
        Db.Run("insert into files (id, body) values (1, ?)", Content);
        Assert.Equal(Content, Db.One<byte[]>("select body from files"));
    }

    [Fact]
    public void ASchemaMadeBeforehandServesTheCleanup()
    {
        Db.Run($"create schema lobdriver; grant usage, create on schema lobdriver to {First}");
        CreateTableAs(First, "files");
        AssertCleansUp("files");
    }

    [Fact]
    public void ARoleThatCannotInstallIsToldWhatToAskFor()
    {
        CreateTableAs(First, "files");
        AssertRefused("CREATE SCHEMA lobdriver", () => Db.ChunkedLobs.AddBlobColumn("files", "body"));
        Db.Run("reset role; create schema lobdriver");
        Db.Run($"set role {First}");
        AssertRefused("GRANT USAGE, CREATE ON SCHEMA lobdriver", () => Db.EnableLargeObjectCleanup("files", "picture"));
    }

    [Fact]
    public void ASecondOwnerWorksWithTheDocumentedGrants()
    {
        Db.ChunkedLobs.CreateTables(partitions: 1);
        Db.Run("create temporary table setup (body oid)");
        Db.EnableLargeObjectCleanup("setup", "body");
        Db.Run("drop table setup");
        CreateTableAs(Second, "files");
        AssertRefused("GRANT EXECUTE ON FUNCTION lobdriver.follow_row()", () => Db.ChunkedLobs.AddBlobColumn("files", "body"));

        Db.Run($"reset role; {OwnerGrants}; set role {Second}");
        Db.ChunkedLobs.AddBlobColumn("files", "body");
        AssertCleansUp("files");
        Db.Run("insert into files values (1, ?, ?)", Content, Content);
        Db.ChunkedLobs.ConvertToChunked("files", "picture");
        Db.ChunkedLobs.ConvertToInline("files", "body");
        Assert.Equal(Content, Db.One<byte[]>("select body from files"));
        Assert.Equal(Content, Db.One<byte[]>("select picture from files"));
        Db.ChunkedLobs.DropColumn("files", "picture");
        Db.Run("reset role");
        Assert.Equal((true, 0, 0), (Db.ChunkedLobs.Verify().IsClean, Db.ChunkedLobs.Verify().Chunks, Db.LargeObjects()));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheTriggerRunsNoCastOfAnotherOwner(bool isVersionOne)
    {
        if (isVersionOne)
        {
            Db.Run(File.ReadAllText(FormatFixture.PathOf("chunks-v1.sql")));
            Db.Run("reset all; create table renewal (id int primary key)");
            Db.ChunkedLobs.AddBlobColumn("renewal", "body");
            FormatFixture.AssertOpensWhole(Connect(options: FormatFixture.Options));
        }
        else
        {
            Db.ChunkedLobs.CreateTables(partitions: 1);
        }

        Db.Run(OwnerGrants);
        CreateTableAs(Second, "moods");
        Db.Run("""
            create type mood as enum ('calm');
            create function spell(mood) returns text language plpgsql as $$ begin raise exception 'the cast ran as %', current_user; end $$;
            create cast (mood as text) with function spell as implicit;
            alter table moods add mood mood;
            create trigger own after insert or update of mood on moods for each row execute function lobdriver.follow_row('own', 'true', 'false')
            """);
        Assert.Contains("neither text nor bytea", Assert.Throws<LobDriverException>(() => Db.Run("insert into moods (id, mood) values (1, 'calm')")).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AnOverloadInTheSchemaIsNeverCalled()
    {
        const string Body = "language plpgsql as $$ begin raise exception 'an overload ran'; end $$";
        Db.Run($"""
            create schema lobdriver;
            create domain words as text;
            create function lobdriver.pointer(words) returns text {Body};
            create function lobdriver.release_object(oid, int4) returns void {Body};
            create function lobdriver.set_cleanup(regclass, text, bool) returns void {Body};
            create table files (id int primary key, picture oid, body words)
            """);
        AssertCleansUp("files");
        Db.Run("insert into files values (1, ?, 'text')", Content);
        Db.ChunkedLobs.ConvertToChunked("files", "body");
        Db.ChunkedLobs.ConvertToChunked("files", "picture");
        Assert.Equal("text", Db.One<string>("select body from files"));
    }

    private static void AssertRefused(string remedy, Action call)
    {
        LobDriverException refusal = Assert.Throws<LobDriverException>(call);
        Assert.Equal("42501", refusal.SqlState);
        Assert.Contains(remedy, refusal.Message, StringComparison.Ordinal);
    }

    private void CreateTableAs(string role, string table) =>
        Db.Run($"grant create on schema public to {role}; set role {role}; create table {table} (id int primary key, picture oid)");

    private void AssertCleansUp(string table)
    {
        Db.EnableLargeObjectCleanup(table, "picture");
        Db.Run($"insert into {table} (id, picture) values (1, ?)", Content);
        Assert.Equal(1, Db.LargeObjects());
        Db.Run($"delete from {table}");
        Assert.Equal(0, Db.LargeObjects());
    }
}
