using System.Data.Common;
using Npgsql;

namespace LobDriver.ProviderTests;

/// <summary>Roles, row-level security, lock waits and pooling.</summary>
public sealed class PostgresAccessTests : PostgresTest
{
    // A built-in role, so that no test leaves one behind in the cluster.
    private const string Role = "pg_signal_backend";

    [Fact]
    public void GrantsOnSingleColumnsGiveSnapshotsUntilTheTableIsGranted()
    {
        Db.Run($"create table files(id int primary key, body bytea); insert into files values (1, 'ab'); grant select (body) on files to {Role}");
        Assert.True(Db.One<Blob>("select body from files").CanWrite);
        using DbTransaction transaction = Db.BeginTransaction();
        Db.Run($"set role {Role}");
        Blob snapshot = Db.One<Blob>("select body from files");
        Assert.False(snapshot.CanWrite);
        Assert.Equal("ab"u8.ToArray(), snapshot.GetBytes(1, 9));

        Db.Run($"reset role; grant select on files to {Role}; set role {Role}");
        Blob locator = Db.One<Blob>("select body from files");
        Assert.Equal(LobErrorCode.InvalidSql, Assert.Throws<LobDriverException>(() => locator.Append([1])).Code);
        Assert.Equal(2, locator.GetLength());
    }

    [Fact]
    public void RowLevelSecurityAppliesToLocators()
    {
        Db.Run($"""
            create table files(id int primary key, open bool, body bytea); insert into files values (1, true, 'a');
            alter table files enable row level security; grant all on files to {Role};
            create policy visible on files using (open) with check (length(body) < 3); set role {Role}
            """);
        Blob blob = Db.One<Blob>("select body from files");
        blob.Append("b"u8);
        Assert.Throws<LobDriverException>(() => blob.Append("c"u8));
        Assert.Equal("ab"u8.ToArray(), blob.GetBytes(1, 9));
        Connect().Run("update files set open = false");
        Assert.Equal(LobErrorCode.RowGone, Assert.Throws<LobDriverException>(() => blob.GetLength()).Code);
    }

    [Theory]
    [InlineData("bytea")]
    [InlineData("oid")]
    public async Task AWriterThatWaitsForTheLockAppendsAfterTheOther(string type)
    {
        Db.Run($"create table files(id int primary key, body {type}); insert into files values (1, ?)", new byte[] { 1 });
        LobConnection other = Connect();
        Blob theirs = other.One<Blob>("select body from files");
        using DbTransaction transaction = Db.BeginTransaction();
        Db.One<Blob>("select body from files").Append([2]);
        Task waiting = theirs.AppendAsync(new byte[] { 3 }, TestContext.Current.CancellationToken);
        LobConnection watcher = Connect();
        while (!waiting.IsCompleted && watcher.One<int>("select count(*) from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'") == 0)
            await Task.Delay(5, TestContext.Current.CancellationToken);
        transaction.Commit();
        await waiting;
        Assert.Equal([1, 2, 3], Db.One<byte[]>("select body from files"));
    }

    [Fact]
    public void ADeferredConstraintFailsAnAutoCommitWriteWhole()
    {
        Db.Run("create table files(id int primary key, body bytea unique deferrable initially deferred); insert into files values (1, 'a'), (2, 'ab')");
        Blob blob = Db.One<Blob>("select body from files where id = 1");
        Assert.Equal(LobErrorCode.ConstraintViolation, Assert.Throws<LobDriverException>(() => blob.Append("b"u8)).Code);
        blob.Append("c"u8);
        Assert.Equal("ac"u8.ToArray(), Connect().One<byte[]>("select body from files where id = 1"));
    }

    [Fact]
    public void APooledConnectionComesBackCleanAfterUndisposedStreams()
    {
        Db.Run("create table files(id int primary key, body oid); insert into files values (1, ?)", new byte[3 << 20]);
        string pooled = new NpgsqlConnectionStringBuilder(Database.ConnectionString) { MaxPoolSize = 1 }.ConnectionString;
        int[] backends = new int[2];
        for (int i = 0; i < backends.Length; i++)
        {
            using LobConnection db = new NpgsqlConnection(pooled).WithLobs();
            db.Open();
            backends[i] = db.One<int>("select pg_backend_pid()");
            Assert.Equal(1, db.Run("insert into files values (?, null)", i + 2));
            Assert.Equal(0, db.One<Blob>("select body from files where id = 1").GetBinaryStream().ReadByte());
        }

        Assert.Equal(backends[0], backends[1]);
        Assert.Equal(3, Db.One<int>("select count(*) from files"));
    }

    [Fact]
    public void ARollbackThatFailsKeepsTheBufferedWrites()
    {
        Db.Run("create table files(id int primary key, body bytea); insert into files values (1, 'a')");
        using DbTransaction transaction = Db.BeginTransaction();
        using Stream writer = Db.One<Blob>("select body from files").SetBinaryStream(2);
        writer.Write("b"u8);
        NpgsqlConnection inner = Db.Unwrap<NpgsqlConnection>();
        writer.Write("c"u8);
        using (var command = new NpgsqlCommand("select 1", inner))
        using (command.ExecuteReader())
            Assert.Throws<NpgsqlOperationInProgressException>(transaction.Rollback);
        transaction.Commit();
        Assert.Equal("abc"u8.ToArray(), Db.One<byte[]>("select body from files"));
    }

    [Fact]
    public void BlockingCallsPostNothingToTheCallersContext()
    {
        Db.Run("create table files(id int primary key, small bytea, large oid)");
        SynchronizationContext? outer = SynchronizationContext.Current;
        var context = new CountingContext();
        SynchronizationContext.SetSynchronizationContext(context);
        try
        {
            Db.Run("insert into files values (1, ?, ?)", new MemoryStream(new byte[5 << 20]), new MemoryStream(new byte[5 << 20]));
            Blob large = Db.One<Blob>("select large from files");
            large.Append(Db.One<Blob>("select small from files"));
            Assert.Equal(10 << 20, large.GetLength());
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(outer);
        }

        Assert.Equal(0, context.Posts);
    }

    private sealed class CountingContext : SynchronizationContext
    {
        public int Posts { get; private set; }

        public override void Post(SendOrPostCallback d, object? state)
        {
            Posts++;
            base.Post(d, state);
        }
    }
}
