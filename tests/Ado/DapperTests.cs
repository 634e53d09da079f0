using System.Data;
using System.Data.Common;
using Dapper;

namespace LobDriver.AdoTests;

public sealed class DapperTests
{
    private static readonly byte[] Content = [.. Enumerable.Range(0, 400_000).Select(i => (byte)(i % 251))];

    static DapperTests()
    {
        SqlMapper.AddTypeMap(typeof(Blob), DbType.Binary, useGetFieldValue: true);
        SqlMapper.AddTypeMap(typeof(Clob), DbType.String, useGetFieldValue: true);
        SqlMapper.AddTypeMap(typeof(Stream), DbType.Binary, useGetFieldValue: true);
        SqlMapper.AddTypeMap(typeof(TextReader), DbType.String, useGetFieldValue: true);
    }

    public static TheoryData<Engine, LobFetchMode> Modes { get; } =
        [.. from engine in Enum.GetValues<Engine>() from mode in Enum.GetValues<LobFetchMode>() select (engine, mode)];

    [Theory]
    [MemberData(nameof(Modes))]
    public async Task ExistingCodeRuns(Engine engine, LobFetchMode mode)
    {
        using var database = new TestDatabase(engine);
        database.CreateFiles();
        using LobConnection db = database.Bare().WithLobs(new LobOptions { CommandFetchMode = mode });

        // Dapper opens and closes a closed connection by itself.
        Assert.Equal(2, db.Execute("insert into files values (@Id, @Name, @Body)", new[] { new StoredFile(1, "a", Content), new StoredFile(2, "b", null) }));
        Assert.Equal(1, await db.ExecuteAsync("insert into files (id, name) values (@id, @name)", new { id = 3, name = "c" }));
        Assert.Equal(Content, db.QuerySingle<StoredFile>("select * from files where id = @id", new { id = 1 }).Body);
        Assert.Equal(["a", "b", "c"], await db.QueryAsync<string>("select name from files order by id"));
        Assert.Equal(3, await db.ExecuteScalarAsync<int>("select count(*) from files"));
        Assert.Equal(4, db.QuerySingle<int>("insert into files (id) values (4) returning id"));
        Assert.Equal(ConnectionState.Closed, db.State);

        string inList = database.IsSqlite ? "in @ids" : "= any(@ids)";
        int[] ids = [1, 2];
        Assert.Equal(
            ["a>b", "b>c"],
            db.Query<StoredFile, StoredFile, string>($"select f.*, n.* from files f join files n on n.id = f.id + 1 where f.id {inList} order by f.id", (file, next) => $"{file.Name}>{next.Name}", new { ids }));

        await using (SqlMapper.GridReader grid = await db.QueryMultipleAsync("select name from files where id = @id; update files set name = 'd' where id = 4; select * from files where id > @id order by id", new { id = 2 }))
        {
            Assert.Equal("b", await grid.ReadSingleAsync<string>());
            Assert.Equal(["c", "d"], grid.Read<StoredFile>().Select(file => file.Name));
        }

        Assert.Equal(ConnectionState.Closed, db.State);
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void AnInsertAndABlobWriteRollBackTogether(Engine engine)
    {
        using var database = new TestDatabase(engine);
        database.CreateFiles();
        using LobConnection db = database.Open(new LobOptions { CommandFetchMode = LobFetchMode.Automatic });
        db.Execute("insert into files values (1, 'a', @body)", new { body = (Stream)new MemoryStream(Content) });

        foreach (bool commits in (bool[])[false, true])
        {
            using DbTransaction transaction = db.BeginTransaction();
            db.Execute("insert into files (id, name) values (2, 'b')", transaction: transaction);
            using Blob body = db.QuerySingle<LazyFile>("select id, body from files where id = 1", transaction: transaction).Body!;
            body.SetBytes(1, "new"u8);
            (commits ? (Action)transaction.Commit : transaction.Rollback)();

            using DbConnection other = database.Bare();
            Assert.Equal(commits ? 2 : 1, other.ExecuteScalar<int>("select count(*) from files"));
            Assert.Equal(commits ? [.. "new"u8, .. Content[3..]] : Content, other.ExecuteScalar<byte[]>("select body from files where id = 1"));
        }
    }

    [Theory]
    [MemberData(nameof(Modes))]
    public void LobsMapBothWaysInsideAnUnbufferedQuery(Engine engine, LobFetchMode mode)
    {
        using var database = new TestDatabase(engine);
        database.CreateFiles();
        using LobConnection db = database.Open(new LobOptions { CommandFetchMode = mode });
        db.Execute("insert into files values (1, @name, @body), (2, 'b', null)", new { name = (TextReader)new StringReader("é😀"), body = (Stream)new MemoryStream(Content) });

        foreach (LazyFile file in db.Query<LazyFile>("select * from files where id < 10 order by id", buffered: false))
        {
            Assert.Equal(mode != LobFetchMode.Snapshot, file.Name!.CanWrite);
            db.Execute("insert into files values (@Id + 10, @Name, @Body)", file);
        }

        StoredFile[] copies = [.. db.Query<StoredFile>("select * from files where id > 10 order by id")];
        Assert.Equal(["é😀", "b"], copies.Select(file => file.Name));
        Assert.Equal([Content, null], copies.Select(file => file.Body));
    }

    private sealed record StoredFile(int Id, string? Name, byte[]? Body)
    {
        public StoredFile()
            : this(0, null, null)
        {
        }
    }

    private sealed class LazyFile
    {
        public int Id { get; set; }

        public Clob? Name { get; set; }

        public Blob? Body { get; set; }
    }
}
