using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace LobDriver.ProviderTests;

/// <summary>In-memory and attached databases, pooling and busy files.</summary>
public sealed class SqliteConnectionTests : IDisposable
{
    private const string Create = "create table files(id integer primary key, body blob)";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("lobdriver-sqlite-");

    private string FilePath => Path.Combine(_folder.FullName, "test.db");

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public void TwoInMemoryDatabasesAreNotTheSameStorage()
    {
        using LobConnection first = Open("Data Source=:memory:"), second = Open("Data Source=:memory:");
        first.Run($"{Create}; insert into files values (1, ?)", new MemoryStream(new byte[1 << 20]));
        second.Run($"{Create}; insert into files values (1, x'07')");
        Blob ours = first.One<Blob>("select body from files"), theirs = second.One<Blob>("select body from files");
        Assert.NotEqual(ours, theirs);
        ours.Append(theirs);
        Assert.Equal([0, 7], ours.GetBytes(1 << 20, 9));
    }

    [Fact]
    public void ALocatorRefusesAnotherDatabaseAttachedUnderTheSameName()
    {
        using LobConnection db = Open("Data Source=:memory:");
        db.Run("attach ? as other", FilePath);
        db.Run("create table other.files(id integer primary key, body blob); insert into files values (1, x'01')");
        Blob blob = db.One<Blob>("select body from files");
        blob.Append([2]);
        Assert.Equal([1, 2], db.One<byte[]>("select body from other.files"));

        db.Run("detach other; attach ':memory:' as other; create table other.files(id integer primary key, body blob); insert into files values (1, x'09')");
        Assert.Equal(LobErrorCode.RowGone, Assert.Throws<LobDriverException>(() => blob.Append([3])).Code);
        Assert.Equal([9], db.One<Blob>("select body from files").GetBytes(1, 9));
    }

    [Fact]
    public void APooledConnectionKeepsNoLockAfterUndisposedStreamsAndResults()
    {
        var pooled = new SqliteConnection($"Data Source={FilePath}");
        using (LobConnection db = pooled.WithLobs())
        {
            db.Open();
            db.Run($"{Create}; insert into files values (1, zeroblob(900000)), (2, x'')");
            Assert.Equal(0, db.One<Blob>("select body from files").GetBinaryStream().ReadByte());
            Assert.True(db.CreateStatement().ExecuteQuery("select * from files").Next());
        }

        using (LobConnection writer = Open($"Data Source={FilePath};Pooling=false;Default Timeout=1"))
            Assert.Equal(2, writer.Run("delete from files"));
        SqliteConnection.ClearPool(pooled);
    }

    [Fact]
    public void ACommitThatFindsTheFileBusyCanBeTriedAgain()
    {
        using LobConnection db = Open($"Data Source={FilePath};Pooling=false;Default Timeout=1"), reader = Open($"Data Source={FilePath};Pooling=false");
        db.Run($"{Create}; insert into files values (1, zeroblob(900000))");
        Blob blob = db.One<Blob>("select body from files");
        Stream holding = reader.One<Blob>("select body from files").GetBinaryStream();
        Assert.Equal(LobErrorCode.Locked, Assert.Throws<LobDriverException>(() => blob.SetBytes(1, [5])).Code);

        using DbTransaction transaction = db.BeginTransaction();
        blob.SetBytes(2, [6]);
        Assert.Throws<SqliteException>(transaction.Commit);
        holding.Dispose();
        transaction.Commit();
        Assert.Equal([0, 6], reader.One<Blob>("select body from files").GetBytes(1, 2));
    }

    private static LobConnection Open(string connectionString)
    {
        LobConnection db = new SqliteConnection(connectionString).WithLobs();
        db.Open();
        return db;
    }
}
