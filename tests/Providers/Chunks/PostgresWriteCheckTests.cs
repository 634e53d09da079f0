using Npgsql;

namespace LobDriver.ProviderTests;

/// <summary>The check that goes with a small write, in case another login has made its column chunked.</summary>
public sealed class PostgresWriteCheckTests : PostgresTest
{
    // A built-in role, so that no test leaves one behind in the cluster.
    private const string Role = "pg_signal_backend";
    private const string Insert = "insert into files values (?, ?)";

    private static readonly byte[] Content = [1, 2, 3];

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void ASmallInsertTakesOneRoundTrip(bool inTransaction, bool hasChunkTables)
    {
        const int Inserts = 20;
        Db.Run("create table files (id int primary key, body bytea)");
        using var counter = new RoundTripCounter(Database.ConnectionString);
        using LobConnection db = new NpgsqlConnection(counter.ConnectionString).WithLobs();
        db.Open();
        db.Run(Insert, -2, Content);
        if (hasChunkTables)
            Db.ChunkedLobs.CreateTables(partitions: 1);
        db.Run(Insert, -1, Content);
        db.Run(Insert, 0, Content);
        using var transaction = inTransaction ? db.BeginTransaction() : null;
        db.Run("select 1");
        counter.Take();

        for (int id = 1; id <= Inserts; id++)
            Assert.Equal(1, db.Run(Insert, id, Content));
        Assert.Equal(Inserts, counter.Take());
    }

    [Fact]
    public void APooledConnectionOfARoleThatOnlyInsertsNotices()
    {
        Db.Run($"create table files (id serial, body bytea); grant insert on files to {Role}; grant usage on files_id_seq to {Role}");
        InsertAsRole();
        Db.ChunkedLobs.ConvertToChunked("files", "body");
        Db.Run($"grant select, insert, update on all tables in schema lobdriver to {Role}");
        InsertAsRole();

        Assert.NotNull(Db.One<Blob>("select body from files where id = 2").GetOptions());
        Assert.Equal(2, Db.One<int>("select last_value from files_id_seq"));
    }

    [Fact]
    public void TheWritesOwnFailureIsNotTakenForTheChecks()
    {
        Db.Run("create table files (id int, body bytea); create sequence tries");
        var failure = Assert.Throws<LobDriverException>(() => Db.Run("insert into files values (1 / (nextval('tries') - 1), ?)", Content));
        Assert.Equal(PostgresErrorCodes.DivisionByZero, failure.SqlState);
        Assert.Equal(1, Db.One<int>("select last_value from tries"));
    }

    [Fact]
    public void ATransactionBegunBySqlSurvivesTheCheck()
    {
        Db.Run("create table files (id int, body bytea); create table notes (id int)");
        Db.Run(Insert, 1, Content);
        Db.Run("begin; insert into notes values (1)");
        Connect().ChunkedLobs.ConvertToChunked("public.files", "body");
        Db.Run(Insert, 2, Content);
        Db.Run("commit");

        Assert.NotNull(Db.One<Blob>("select body from files where id = 2").GetOptions());
        Assert.Equal(1, Db.One<int>("select count(*) from notes"));
    }

    private void InsertAsRole()
    {
        var login = new NpgsqlConnectionStringBuilder(Database.ConnectionString) { Options = $"-c role={Role}" };
        using LobConnection db = new NpgsqlConnection(login.ConnectionString).WithLobs();
        db.Open();
        db.Run("insert into files (body) values (?)", Content);
    }
}
