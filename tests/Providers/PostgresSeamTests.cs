using System.Data.Common;
using System.Transactions;

namespace LobDriver.ProviderTests;

/// <summary>Where the provider's own transactions meet the caller's.</summary>
public sealed class PostgresSeamTests : PostgresTest
{
    [Theory]
    [InlineData("bytea")]
    [InlineData("oid")]
    public void DisposingAFinishedTransactionLeavesLaterWorkAlone(string type)
    {
        Blob blob = Store(type, [1]);
        DbTransaction first = Db.BeginTransaction();
        first.Commit();
        blob.Open(LobMode.ReadWrite);
        blob.Append([2]);
        first.Dispose();
        blob.Close();

        using DbTransaction second = Db.BeginTransaction();
        blob.Append([3]);
        first.Dispose();
        Assert.Throws<ObjectDisposedException>(first.Rollback);
        second.Commit();
        Assert.Equal([1, 2, 3], Connect().One<byte[]>("select body from files"));
    }

    [Fact]
    public void ARefusedBufferedWriteDoesNotBlockARollbackBySql()
    {
        Blob blob = Store("bytea check (length(body) < 3)", [1]);
        Db.Run("begin");
        Stream stream = blob.SetBinaryStream(2);
        stream.Write([2, 3, 4]);
        Assert.Equal(LobErrorCode.ConstraintViolation, Assert.Throws<LobDriverException>(() => Db.One<int>("select 1")).Code);
        Db.Run("rollback");
        Assert.Equal(LobErrorCode.ConstraintViolation, Assert.Throws<LobDriverException>(stream.Dispose).Code);
        Assert.Equal([1], blob.GetBytes(1, 9));
    }

    [Theory]
    [InlineData("bytea")]
    [InlineData("oid")]
    public void PartOfALargeObjectsStreamCanBeBoundInAutoCommit(string type)
    {
        Blob blob = Store("oid", new byte[6 << 20]);
        Db.Run($"create table copies(body {type})");
        using Stream source = blob.GetBinaryStream();
        using PreparedStatement insert = Db.PrepareStatement("insert into copies values (?)");
        insert.SetBinaryStream(1, source, 100_000);
        insert.ExecuteUpdate();
        Assert.Equal(100_000, Connect().One<Blob>("select body from copies").GetLength());
    }

    [Theory]
    [InlineData("bytea", 1)]
    [InlineData("bytea", 5)]
    [InlineData("oid", 1)]
    [InlineData("oid", 5)]
    public void RepeatableReadRefusesToShiftBytesThatAnotherHasChanged(string type, int position)
    {
        Blob blob = Store(type, [1, 2, 3, 4]);
        using (DbTransaction transaction = Db.BeginTransaction(System.Data.IsolationLevel.RepeatableRead))
        {
            Assert.Equal(4, blob.GetLength());
            Connect().One<Blob>("select body from files").SetBytes(position, [9]);
            Assert.Equal(LobErrorCode.Conflict, Assert.Throws<LobDriverException>(() =>
            {
                blob.Insert(1, [0]);
                transaction.Commit();
            }).Code);
        }

        Assert.Equal([9], blob.GetBytes(position, 1));
    }

    [Fact]
    public void RepeatableReadChangesALargeObjectThatNobodyElseHas()
    {
        byte[] old = [.. Enumerable.Range(0, 300_000).Select(i => (byte)(i % 251))];
        Blob blob = Store("oid", old);
        using (DbTransaction transaction = Db.BeginTransaction(System.Data.IsolationLevel.RepeatableRead))
        {
            blob.Insert(2, [7]);
            blob.Append([8]);
            blob.SetBytes(1, [9]);
            blob.SetBytes(300_004, [6]);
            transaction.Commit();
        }

        Assert.Equal([9, 7, .. old[1..], 8, 0, 6], blob.GetBytes(1, 400_000));
    }

    [Theory]
    [InlineData("bytea", true)]
    [InlineData("bytea", false)]
    [InlineData("oid", true)]
    [InlineData("oid", false)]
    public void WritesFollowATransactionScope(string type, bool completes)
    {
        Blob stored = Store(type, [1]);
        using (var scope = new TransactionScope())
        {
            using LobConnection db = Connect();
            using Blob blob = db.One<Blob>("select body from files");
            blob.Append([2]);
            using (Stream stream = blob.SetBinaryStream(3))
                stream.Write([3]);
            Assert.Equal(1, blob.GetBinaryStream().ReadByte());
            if (completes)
                scope.Complete();
        }

        Assert.Equal(completes ? [1, 2, 3] : [1], stored.GetBytes(1, 9));
    }

    [Theory]
    [InlineData("bytea", true)]
    [InlineData("bytea", false)]
    [InlineData("oid", true)]
    [InlineData("oid", false)]
    public void BufferedWritesDoNotOutliveATransactionScope(string type, bool byStream)
    {
        Blob stored = Store(type, [1]);
        LobConnection db;
        Action finish;
        using (new TransactionScope())
        {
            Blob blob = (db = Connect()).One<Blob>("select body from files");
            Stream stream = blob.SetBinaryStream(2);
            finish = byStream ? stream.Dispose : blob.Close;
            if (byStream)
            {
                stream.Write([2]);
            }
            else
            {
                blob.Open();
                blob.Append([2]);
            }
        }

        Assert.Contains("has ended", Assert.Throws<InvalidOperationException>(finish).Message, StringComparison.Ordinal);
        Assert.Equal([1], stored.GetBytes(1, 9));
        db.One<Blob>("select body from files").Append([3]);
        Assert.Equal([1, 3], stored.GetBytes(1, 9));
    }

    [Fact]
    public void AClobSeesWhatATriggerMadeOfItsWrite()
    {
        Db.Run("""
            create table notes(id int primary key, body text);
            insert into notes values (1, repeat('é', 200000) || repeat('a', 200000));
            create function mirror() returns trigger language plpgsql as $$ begin new.body = reverse(new.body); return new; end $$;
            create trigger mirror before update on notes for each row execute function mirror()
            """);
        Clob clob = Db.One<Clob>("select body from notes");
        Assert.Equal(400_000, clob.GetLength());
        using (DbTransaction transaction = Db.BeginTransaction())
        {
            clob.SetString(400_000, "b");
            transaction.Commit();
        }

        Assert.Equal("aé", clob.GetSubString(200_000, 2));
        clob.SetString(1, "c");
        Assert.Equal("éa", clob.GetSubString(200_000, 2));
    }

    [Theory]
    [InlineData("bytea")]
    [InlineData("oid")]
    public void ATerminatedBackendIsReportedAndTheConnectionReopens(string type)
    {
        Blob blob = Store(type, [1]);
        int backend = Db.One<int>("select pg_backend_pid()");
        blob.Open(LobMode.ReadWrite);
        blob.Append([2]);
        Assert.True(Connect().One<bool>("select pg_terminate_backend(?, 10000)", backend));
        Assert.Equal(LobErrorCode.ConnectionLost, Assert.Throws<LobDriverException>(blob.Close).Code);
        Db.Close();
        Db.Open();
        Assert.Equal([1], Db.One<byte[]>("select body from files"));
    }

    [Fact]
    public void WritesToAKeylessRowDoNotGrowWithTheirNumber()
    {
        Db.Run("set synchronous_commit = off; create table files(body bytea); insert into files values ('a')");
        Blob blob = Db.One<Blob>("select body from files");
        long[] allocated = new long[5];
        for (int i = 0; i < 500; i++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            blob.SetBytes(1, [(byte)(i % 256)]);
            allocated[i / 100] += GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange(allocated[4], 0, allocated[1] * 5 / 4);
        using (Db.BeginTransaction())
        {
            for (int length = 2; length < 5; length++)
            {
                blob.Append([1]);
                Assert.Equal(length, Db.One<int>("select length(body) from files"));
            }
        }

        blob.Append([2]);
        Assert.Equal([499 % 256, 2], blob.GetBytes(1, 9));
    }

    private Blob Store(string type, byte[] value)
    {
        Db.Run($"create table files(id int primary key, body {type})");
        Db.Run("insert into files values (1, ?)", value);
        return Db.One<Blob>("select body from files");
    }
}
