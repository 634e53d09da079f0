using System.Transactions;
using LobDriver.Objects;

namespace LobDriver.ProviderTests;

public sealed class PostgresTransactionEndingTests : PostgresTest
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AScopeDecidesTheMarksAfterItsConnectionHasClosed(bool completes)
    {
        Db.Run("create table note (id serial primary key)");
        Db.Close();
        var (session, note) = (new ObjectSession(Db), new Note());
        using (var scope = new TransactionScope())
        {
            Db.Open();
            session.Add(note);
            session.Flush();
            note.Lock();
            Assert.True(note.IsLocked);
            Db.Close();
            Assert.Equal(ObjectState.Clean, note.PersistentState);
            if (completes)
                scope.Complete();
        }

        Assert.Equal((completes ? ObjectState.Clean : ObjectState.New, false), (note.PersistentState, note.IsLocked));
        Db.Open();
        session.Flush();
        Assert.Equal((1, note.Id), (Db.One<int>("select count(*) from note"), Db.One<int>("select id from note")));
    }

    [Fact]
    public void AnEnlistedTransactionThatRollsBackRestoresTheMarks()
    {
        Db.Run("create table note (id serial primary key)");
        var (session, note) = (new ObjectSession(Db), new Note());
        using var transaction = new CommittableTransaction();
        Db.EnlistTransaction(transaction);
        session.Add(note);
        session.Flush();
        transaction.Rollback();
        Assert.Null(session.Find<Note>(1));
        Assert.Equal(ObjectState.New, note.PersistentState);
    }

    [Fact]
    public void ALostConnectionRestoresTheMarks()
    {
        Db.Run("create table note (id serial primary key)");
        var (session, note) = (new ObjectSession(Db), new Note());
        Db.BeginTransaction();
        session.Add(note);
        session.Flush();
        Assert.Throws<LobDriverException>(() => Db.Run("select pg_terminate_backend(pg_backend_pid())"));
        Db.Open();
        session.Flush();
        Assert.Equal(1, Db.One<int>("select count(*) from note"));
    }
}

public sealed class SqliteTransactionEndingTests : SqliteTest
{
    [Fact]
    public void ARollbackBySqliteItselfRestoresTheMarks()
    {
        Db.Run("create table note (id integer primary key)");
        var (session, note) = (new ObjectSession(Db), new Note());
        using (Db.BeginTransaction())
        {
            session.Add(note);
            session.Flush();
            Assert.Throws<LobDriverException>(() => Db.Run("insert or rollback into note values (1)"));
        }

        session.Flush();
        Assert.Equal(1, Db.One<int>("select count(*) from note"));
    }

    [Fact]
    public void AConnectionOpensInAScopeThatIsComplete()
    {
        using var scope = new TransactionScope();
        scope.Complete();
        Assert.Equal(1, Db.One<int>("select 1"));
    }

    [Fact]
    public void ReleasingTheOutermostSavepointCommits()
    {
        Db.Run("create table note (id integer primary key)");
        var (session, note) = (new ObjectSession(Db), new Note());
        Db.Run("savepoint outermost");
        session.Add(note);
        session.Flush();
        note.Lock();
        Assert.True(note.IsLocked);
        Db.Run("release outermost; begin; rollback");
        Assert.Equal((ObjectState.Clean, false), (note.PersistentState, note.IsLocked));
    }
}

internal sealed class Note : PersistentObject
{
    public int Id { get; set; }
}
