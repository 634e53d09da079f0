using Npgsql;

namespace LobDriver.ProviderTests;

public sealed class BatchRoundTripTests : PostgresTest
{
    private const int Entries = 4100;

    [Theory]
    [InlineData("bytea", "insert into files values (?, ?)", false, false)]
    [InlineData("bytea", "insert into files values (?, ?)", true, false)]
    [InlineData("bytea", "insert into files values (?, ?) on conflict do nothing", false, true)]
    [InlineData("oid", "insert into files values (?, ?)", true, true)]
    public void APreparedBatchTakesFewRoundTrips(string type, string sql, bool wantsKeys, bool streams)
    {
        Db.Run($"create table files(id int primary key, body {type})");
        AssertFew(db =>
        {
            PreparedStatement insert = db.PrepareStatement(sql, wantsKeys);
            for (int id = 0; id < Entries; id++)
            {
                insert.SetInt32(1, id);
                insert.SetObject(2, streams ? new MemoryStream([1]) : new byte[1]);
                insert.AddBatch();
            }

            return insert;
        });
    }

    [Fact]
    public void APlainBatchTakesFewRoundTrips()
    {
        Db.Run("create table files(id int)");
        AssertFew(db =>
        {
            Statement statement = db.CreateStatement();
            for (int id = 0; id < Entries; id++)
                statement.AddBatch(FormattableString.Invariant($"insert into files values ({id})"));
            return statement;
        });
    }

    private void AssertFew(Func<LobConnection, StatementBase> fill)
    {
        using var counter = new RoundTripCounter(Database.ConnectionString);
        using LobConnection db = new NpgsqlConnection(counter.ConnectionString).WithLobs();
        db.Open();
        counter.Take();
        db.Run("select 1; select 2");
        Assert.Equal(2, counter.Take());

        using StatementBase batch = fill(db);
        Assert.Equal(Entries, batch.ExecuteBatch().Sum());
        int trips = counter.Take();
        TestContext.Current.TestOutputHelper!.WriteLine(FormattableString.Invariant($"{trips} round trips"));
        Assert.InRange(trips, 1, 10);
        Assert.Equal(Entries, Db.One<int>("select count(*) from files"));
    }
}
