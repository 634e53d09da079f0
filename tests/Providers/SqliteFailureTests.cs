using System.Data.Common;

namespace LobDriver.ProviderTests;

public sealed class SqliteFailureTests : SqliteTest
{
    [Fact]
    public void AWriteBesideAnUnfinishedInsertDoesNotUndoIt()
    {
        Db.Run("create table files(id integer primary key, body blob); insert into files values (1, x'01')");
        Blob blob = Db.One<Blob>("select body from files");
        using DbCommand insert = Db.CreateCommand();
        insert.CommandText = "insert into files values (2, x'02') returning id";
        using (DbDataReader reader = insert.ExecuteReader())
        {
            Assert.True(reader.Read());
            Assert.Equal(LobErrorCode.Locked, Assert.Throws<LobDriverException>(() => blob.Append([2])).Code);
        }

        Assert.Equal(2, Connect().One<int>("select count(*) from files"));
    }

    [Fact]
    public void AFullDatabaseUndoesAllOfAnOpenLobsWrites()
    {
        Db.Run("create table files(id integer primary key, body blob); insert into files values (1, zeroblob(400000))");
        Db.One<int>("pragma max_page_count = 150");
        Blob blob = Db.One<Blob>("select body from files");
        Blob other = Db.One<Blob>("select body from files");
        blob.Open(LobMode.ReadWrite);
        blob.SetBytes(1, Enumerable.Repeat((byte)1, 300_000).ToArray());
        blob.Append(new byte[900_000]);
        Assert.Equal(LobErrorCode.DatabaseFull, Assert.Throws<LobDriverException>(() => other.GetLength()).Code);

        // Going on as if the earlier writes stood would commit only the later ones.
        Assert.Equal(LobErrorCode.DatabaseFull, Assert.Throws<LobDriverException>(() => blob.Truncate(400_001)).Code);
        blob.Close();
        Assert.Equal(new byte[400_000], Connect().One<byte[]>("select body from files"));
    }

    [Fact]
    public void AFullDatabaseLetsNoPartOfATransactionCommit()
    {
        Db.Run("create table files(id integer primary key, body blob); insert into files values (1, x'01')");
        Db.One<int>("pragma max_page_count = 50");
        using (DbTransaction transaction = Db.BeginTransaction())
        {
            Db.Run("insert into files values (2, x'02')");
            Db.One<Blob>("select body from files where id = 1").Append(new byte[900_000]);
            Assert.Equal(LobErrorCode.DatabaseFull, Assert.Throws<LobDriverException>(transaction.Commit).Code);
            transaction.Rollback();
        }

        Assert.Equal(1, Db.One<int>("select sum(length(body)) from files"));
    }

    [Fact]
    public void AClobSeesWhatATriggerMadeOfItsWrite()
    {
        Db.Run("create table notes(id integer primary key, body text); insert into notes values (1, ?)", new string('é', 200_000) + new string('a', 200_000));
        Db.Run("create trigger swap after update on notes begin update notes set body = substr(body, 200001) || substr(body, 1, 200000); end");
        Clob clob = Db.One<Clob>("select body from notes");
        Assert.Equal(400_000, clob.GetLength());
        clob.SetString(400_000, "b");
        Assert.Equal("bé", clob.GetSubString(200_000, 2));
    }

    [Fact]
    public void DisposingAnOpenLobEndsItEvenIfItsStreamFails()
    {
        LobConnection db = Connect(new LobOptions { SpillThreshold = 4096, SpillQuota = 8192 });
        db.Run("create table files(id integer primary key, body blob); insert into files values (1, x'01')");
        Blob blob = db.One<Blob>("select body from files");
        blob.Open(LobMode.ReadWrite);
        blob.Append([2]);
        blob.SetBinaryStream(3).Write(new byte[100_000]);
        Assert.Equal(LobErrorCode.SpillQuotaExceeded, Assert.Throws<LobDriverException>(blob.Dispose).Code);
        Db.Run("insert into files values (2, null)");
        Assert.Equal([1, 2], Db.One<byte[]>("select body from files where id = 1"));
    }
}
