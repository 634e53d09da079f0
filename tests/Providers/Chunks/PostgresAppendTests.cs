using LobDriver.TestServers;
using Npgsql;

namespace LobDriver.ProviderTests;

public sealed class PostgresAppendTests
{
    private const int AppendSize = 100;

    [Fact]
    public void TenTimesTheAppendsWriteAtMostFifteenTimesTheLog()
    {
        // The log is the whole cluster's, so no other test may share it.
        Assert.SkipUnless(ThrowawayCluster.IsSupported, "A cluster of its own needs PostgreSQL's server binaries.");
        using var cluster = ThrowawayCluster.Create("autovacuum = off");
        using LobConnection db = new NpgsqlConnection(cluster.ConnectionString).WithLobs();
        db.Open();
        db.Run("create table files (id int primary key)");
        db.ChunkedLobs.AddBlobColumn("files", "body");

        long few = LogOf(db, appends: 300);
        long many = LogOf(db, appends: 3000);
        TestContext.Current.TestOutputHelper!.WriteLine(FormattableString.Invariant($"{few} and {many} bytes of log"));
        Assert.InRange(many, few, 15 * few);
        Assert.True(db.ChunkedLobs.Verify().IsClean);
    }

    private static long LogOf(LobConnection db, int appends)
    {
        const string Position = "select (pg_current_wal_insert_lsn() - '0/0')::int8";
        byte[] content = new byte[appends * AppendSize];
        new Random(appends).NextBytes(content);
        db.Run("insert into files values (?, ?)", appends, Array.Empty<byte>());
        using Blob blob = db.One<Blob>("select body from files where id = ?", appends);

        long start = db.One<long>(Position);
        foreach (byte[] piece in content.Chunk(AppendSize))
            blob.Append(piece);
        long written = db.One<long>(Position) - start;

        Assert.Equal(content, db.One<byte[]>("select body from files where id = ?", appends));
        return written;
    }
}
