using System.ComponentModel.DataAnnotations.Schema;
using System.Data.Common;
using LobDriver.Objects;
using static LobDriver.Conformance.Staff;

namespace LobDriver.Conformance;

/// <summary>Persistent objects whose flush or lock ends with its transaction.</summary>
public abstract class ObjectRollbackTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("object.rollback", Standard.LobDriver, "A rollback marks flushed objects again, so that the next flush repeats the work, and a commit does not.", On = Target.Provider)]
    public async Task RollbackRestoresMarks(Scenario s, Ending ending)
    {
        var changes = await Changes.Make(s);
        var transaction = await s.Begin();
        await changes.Flush();
        await transaction.End(s, ending);
        await (ending == Ending.Commit ? changes.AssertKept() : changes.AssertUndoneAndRetry());
    }

    [Behaviour("object.rollback-sql", Standard.LobDriver, "A transaction that SQL begins and ends decides the marks like any other.", On = Target.Provider)]
    public async Task SqlEndsTheTransaction(Scenario s)
    {
        // The databases that have stores are those whose transactions SQL can begin.
        s.Require(Capability.ObjectStore);
        var changes = await Changes.Make(s);
        Func<Task>[] rollbacks = [() => s.Execute("rollback"), () => s.Db.PlainScalar(s, "rollback"), () => s.Db.PlainScalar(s, "rollback to a; commit")];
        foreach (var rollback in rollbacks)
        {
            await s.Execute("begin; savepoint a");
            await changes.Flush();
            await rollback();
            await changes.AssertUndone();
        }

        await s.Execute("begin");
        await changes.Flush();
        await s.Db.PlainScalar(s, "commit; begin; rollback");
        await changes.AssertKept();
    }

    [Behaviour("object.rollback-savepoint", Standard.LobDriver, "A rollback to a savepoint marks only what was flushed after it.", On = Target.Provider)]
    public async Task SavepointUndoesLaterFlushes(Scenario s)
    {
        var changes = await Changes.Make(s);
        var earlier = (await changes.Session.Fetch<Person>(s, 2))!;
        await using var transaction = await s.Begin();
        earlier.Years = 40;
        earlier.MarkModified();
        await earlier.Flush(s);
        await transaction.Save(s, "before");
        await transaction.Save(s, "inside");
        await changes.Flush();
        await transaction.Release(s, "inside");
        await transaction.Rollback(s, "before");
        Assert.Equal(ObjectState.Clean, earlier.PersistentState);
        await changes.AssertUndoneAndRetry();

        await transaction.Rollback(s);
        Assert.Equal((ObjectState.Modified, 40), (earlier.PersistentState, earlier.Years));
        await changes.AssertUndoneAndRetry();
    }

    [Behaviour("object.rollback-close", Standard.LobDriver, "Closing the connection, or rolling back a store's transaction on it, marks flushed objects again.", On = Target.Provider)]
    public async Task OtherEndingsRestoreMarks(Scenario s)
    {
        var changes = await Changes.Make(s);
        await using (var store = await s.OpenStore())
        {
            await store.BeginTransaction(s);
            await changes.Flush();
        }

        await changes.AssertUndone();
        foreach (var begin in new Func<Task>[] { () => s.Begin(), () => s.Execute("begin") })
        {
            await begin();
            await changes.Flush();
            await s.Db.Close(s);
            await s.Db.Open(s);
            await changes.AssertUndone();
        }

        await changes.AssertUndoneAndRetry();
    }

    [Behaviour("object.failed-commit", Standard.LobDriver, "After a commit that fails, or that a failed statement turns into a rollback, the marks agree with the database.", On = Target.Provider)]
    public async Task FailedCommitRestoresMarks(Scenario s)
    {
        s.Require(Capability.ObjectStore);
        var changes = await Changes.Make(s);
        await s.Execute($"create table badge (person {s.Dialect.Int64Type} references people (id) deferrable initially deferred)");
        await using (var refused = await s.Begin())
        {
            await changes.Flush();
            await s.Execute("insert into badge values (99)");
            await Assert.ThrowsAnyAsync<DbException>(() => refused.Commit(s));
        }

        await changes.AssertUndone();
        var spoiled = await s.Begin();
        await changes.Flush();
        await Assert.ThrowsAsync<LobDriverException>(() => s.Execute("update people set full_name = 'bad'"));
        await spoiled.Commit(s);
        var hasSurvived = await (await s.Query("select id from people where id = 7")).Next(s);
        await (hasSurvived ? changes.AssertKept() : changes.AssertUndoneAndRetry());
    }

    [Behaviour("object.unseen-ending", Standard.LobDriver, "If the provider's own transaction ends, the rows tell how, and a flush says so before it repeats the work.", On = Target.Provider)]
    public async Task UnseenEndingIsLookedUp(Scenario s, Ending ending)
    {
        s.Require(Capability.ObjectStore);
        var changes = await Changes.Make(s);
        var transaction = await s.Db.Unwrap<DbConnection>().Begin(s);
        await changes.Flush();
        await transaction.End(s, ending);
        if (ending != Ending.Commit)
        {
            await Expect.Error(LobErrorCode.Conflict, changes.Flush);
            await changes.AssertUndone();
        }

        await changes.Flush();
        await changes.AssertKept();
    }

    [Behaviour("object.rollback-keys", Standard.LobDriver, "A rollback takes back a generated key, and Refs to its object follow it to the key that it gets next.", On = Target.Provider)]
    public async Task GeneratedKeyIsTakenBack(Scenario s)
    {
        var session = await s.CreateStaff();
        var (team, waiting) = (new Team(), new Recruit { Id = 9 });
        var (first, second) = (new Person { Id = 7, Team = team }, new Person { Id = 8 });
        Ref<Team> late;
        await using (await s.Begin())
        {
            session.Add(first);
            await session.Flush(s);
            (second.Team, late) = (first.Team, team);
            session.Add(second);
            await session.Flush(s);
            waiting.Team = second.Team;
            session.Add(waiting);
        }

        Assert.Equal((0, null, null, null), (team.Id, team.Title, team.GetRef(), late.Target));
        await s.Execute("insert into team (title) values ('intruder')");
        await session.Flush(s);
        await s.AssertLines("select p.id, title from people p join team t on t.id = p.team_id where p.id > 6 order by p.id", "7|none", "8|none", "9|none");
        Assert.Same(team, await late.Load(s));
    }

    [Behaviour("object.rollback-merges", Standard.LobDriver, "The flushes that a rollback undoes and the changes made since add up to one mark for each object.", On = Target.Provider)]
    public async Task UndoneFlushesAddUp(Scenario s)
    {
        var session = await s.CreateStaff();
        var (edited, fleeting) = (new Person { Id = 7, FullName = "new" }, new Person { Id = 8 });
        var (renamed, reborn) = (new Team { Title = "old" }, new Team { Title = "old" });
        session.Add(renamed);
        session.Add(reborn);
        await session.Flush(s);
        await using (await s.Begin())
        {
            session.Add(edited);
            session.Add(fleeting);
            renamed.Title = "first";
            renamed.MarkModified();
            reborn.MarkDeleted();
            await session.Flush(s);

            edited.Years = 1;
            edited.MarkModified();
            fleeting.MarkDeleted();
            reborn.Title = "reborn";
            session.Add(reborn);
            await session.Flush(s);
            await edited.Refresh(s);
            renamed.Title = "second";
        }

        Assert.Equal(
            (ObjectState.New, ObjectState.Transient, ObjectState.Modified, ObjectState.Modified),
            (edited.PersistentState, fleeting.PersistentState, renamed.PersistentState, reborn.PersistentState));
        await session.Flush(s);
        await s.AssertLines("select id, full_name, age from people where id > 6", "7|new|1");
        await s.AssertLines("select title from team where id > 2 order by id", "second", "reborn");
    }

    [Behaviour("object.lock-sql", Standard.LobDriver, "An object is locked until the transaction ends, or rolls back to before the lock, also where SQL does that.", On = Target.Provider)]
    public async Task LockFollowsSqlTransaction(Scenario s)
    {
        s.Require(Capability.ObjectStore);
        var people = await (await s.CreateStaff()).Select<Person>(s, "id <= 2 order by id");
        await s.Execute("begin");
        await people[0].Lock(s, wait: true);
        await s.Execute("savepoint a");
        await people[0].Lock(s, wait: true);
        await people[1].Lock(s, wait: true);
        Assert.Equal((true, true), (people[0].IsLocked, people[1].IsLocked));
        await s.Execute("rollback to savepoint a");
        Assert.Equal((true, false), (people[0].IsLocked, people[1].IsLocked));
        await s.Execute("commit; begin");
        Assert.False(people[0].IsLocked);
    }

    [Table("people")]
    private sealed class Recruit : PersistentObject
    {
        public long Id { get; set; }

        public Ref<Team>? Team { get; set; }
    }

    /// <summary>An insert, an update and a deletion, all marked.</summary>
    private sealed record Changes(Scenario S, ObjectSession Session, Person Added, Person Modified, Person Deleted)
    {
        private const string Changed = "select id, full_name from people where id in (1, 7, 9) order by id";

        public static async Task<Changes> Make(Scenario s)
        {
            var session = await s.CreateStaff();
            await s.Execute("insert into people (id, full_name) values (9, 'doomed')");
            var changes = new Changes(s, session, new Person { Id = 7, FullName = "added" }, (await session.Fetch<Person>(s, 1))!, (await session.Fetch<Person>(s, 9))!);
            session.Add(changes.Added);
            changes.Modified.FullName = "modified";
            changes.Modified.MarkModified();
            changes.Deleted.MarkDeleted();
            return changes;
        }

        public Task Flush() => Session.Flush(S);

        public async Task AssertUndone()
        {
            Assert.Equal((ObjectState.New, ObjectState.Modified, ObjectState.Deleted), (Added.PersistentState, Modified.PersistentState, Deleted.PersistentState));
            Assert.Null(await Session.Fetch<Person>(S, 7));
            Assert.Same(Deleted, await Session.Fetch<Person>(S, 9));
            await S.AssertLines(Changed, "1|person 1", "9|doomed");
        }

        public async Task AssertUndoneAndRetry()
        {
            await AssertUndone();
            await Flush();
            await AssertKept();
        }

        public async Task AssertKept()
        {
            Assert.Equal((ObjectState.Clean, ObjectState.Clean, ObjectState.Transient), (Added.PersistentState, Modified.PersistentState, Deleted.PersistentState));
            Assert.Same(Added, await Session.Fetch<Person>(S, 7));
            await S.AssertLines(Changed, "1|modified", "7|added");
        }
    }
}
