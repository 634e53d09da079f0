using System.Data.Common;
using Npgsql;

namespace LobDriver.ProviderTests;

public sealed class PostgresTransactionTests : PostgresTest
{
    [Theory]
    [InlineData("bytea")]
    [InlineData("oid")]
    public void ATransactionBegunBeforeWrappingIsJoinedAndNotEnded(string type)
    {
        Db.Run($"create table files(id int primary key, body {type}); insert into files values (1, ?)", new byte[] { 1 });
        var inner = new NpgsqlConnection(Database.ConnectionString);
        inner.Open();
        using NpgsqlTransaction transaction = inner.BeginTransaction();
        using LobConnection db = inner.WithLobs();
        Blob blob = db.One<Blob>("select body from files");
        blob.Append([2]);
        using (Stream stream = blob.GetBinaryStream())
            Assert.Equal(1, stream.ReadByte());
        Assert.Equal([1, 2], blob.GetBytes(1, 9));
        transaction.Rollback();
        Assert.Equal([1], blob.GetBytes(1, 9));
    }

    [Fact]
    public void ATransactionBegunBySqlSurvivesASchemaChange()
    {
        Db.Run("create table files(id int primary key, gone int, body bytea); insert into files values (1, 0, 'a')");
        Db.One<int>("select * from files");
        Connect().Run("alter table files drop gone");
        Db.Run("begin; insert into files values (2, 'b')");
        Assert.Equal(2, Db.One<int>("select * from files order by id desc"));
        Db.Run("rollback");
        Assert.Equal(1, Db.One<int>("select count(*) from files"));
    }

    [Fact]
    public async Task CancellingWhileAValueIsOnTheWireKeepsTheConnectionAndTheTransaction()
    {
        const int Size = 200 << 20;
        Db.Run("create table files(id int primary key, body bytea)");
        using DbTransaction transaction = Db.BeginTransaction();
        Db.Run("insert into files values (1, 'kept')");
        using var source = new MemoryStream(new byte[Size]);
        using var cancellation = new CancellationTokenSource();
        using PreparedStatement insert = Db.Bind("insert into files values (2, ?)", source);
        Task<long> running = insert.ExecuteUpdateAsync(cancellation.Token);
        while (source.Position == 0 && !running.IsCompleted)
            await Task.Yield();
        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => running);
        Assert.Equal(1, Db.One<int>("select count(*) from files"));
        Assert.Equal(1, await insert.ExecuteUpdateAsync(TestContext.Current.CancellationToken));
        Assert.Equal(Size, Db.One<int>("select length(body) from files where id = 2"));
    }

    [Fact]
    public void AnObjectThatATriggerOrFunctionStoresElsewhereIsKept()
    {
        Db.Run("""
            create table files(body oid); create table elsewhere(body oid);
            create function divert() returns trigger language plpgsql as $$ begin insert into elsewhere values (new.body); return null; end $$;
            create trigger divert before insert on files for each row execute function divert();
            create function keep(body oid) returns int language sql as 'insert into elsewhere values (body) returning 1'
            """);
        Assert.Equal(0, Db.Run("insert into files values (?)", new MemoryStream([1])));
        Db.One<int>("select keep(?)", new MemoryStream([2]));
        Assert.Equal([3], Db.One<byte[]>("select lo_get(?)", new MemoryStream([3])));
        Assert.Equal([1, 2], Db.One<byte[]>("select string_agg(lo_get(body), '' order by body) from elsewhere"));
        Assert.Equal(2, Db.LargeObjects());
    }
}
