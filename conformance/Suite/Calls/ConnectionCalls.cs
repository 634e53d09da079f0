using System.Data.Common;

namespace LobDriver.Conformance;

/// <summary>The calls of connections and transactions in the scenario's I/O mode.</summary>
internal static class ConnectionCalls
{
    public static Task Open(this DbConnection db, Scenario s) => s.Run(db.Open, () => db.OpenAsync(s.Token));

    public static Task Close(this DbConnection db, Scenario s) => s.Run(db.Close, db.CloseAsync);

    public static Task Dispose<T>(this T resource, Scenario s)
        where T : IDisposable, IAsyncDisposable => s.Run(resource.Dispose, () => resource.DisposeAsync().AsTask());

    public static async Task<DbTransaction> Begin(this DbConnection db, Scenario s) =>
        s.IsAsync ? await db.BeginTransactionAsync(s.Token) : db.BeginTransaction();

    public static Task<DbTransaction> Begin(this Scenario s) => s.Db.Begin(s);

    /// <summary>Runs the work in auto-commit, or in a transaction that then commits.</summary>
    public static async Task Within(this Scenario s, Scope scope, Func<Task> work)
    {
        await using var transaction = scope == Scope.Transaction ? await s.Begin() : null;
        await work();
        if (transaction is not null)
            await transaction.Commit(s);
    }

    public static Task Commit(this DbTransaction transaction, Scenario s) =>
        s.Run(transaction.Commit, () => transaction.CommitAsync(s.Token));

    public static Task Rollback(this DbTransaction transaction, Scenario s) =>
        s.Run(transaction.Rollback, () => transaction.RollbackAsync(s.Token));

    public static Task End(this DbTransaction transaction, Scenario s, Ending ending) => ending switch
    {
        Ending.Commit => transaction.Commit(s),
        Ending.Rollback => transaction.Rollback(s),
        _ => transaction.Dispose(s),
    };

    public static Task Save(this DbTransaction transaction, Scenario s, string name)
    {
        s.Require(Capability.Savepoints);
        return s.Run(() => transaction.Save(name), () => transaction.SaveAsync(name, s.Token));
    }

    public static Task Rollback(this DbTransaction transaction, Scenario s, string name) =>
        s.Run(() => transaction.Rollback(name), () => transaction.RollbackAsync(name, s.Token));

    public static Task Release(this DbTransaction transaction, Scenario s, string name) =>
        s.Run(() => transaction.Release(name), () => transaction.ReleaseAsync(name, s.Token));

    public static async Task<T> Get<T>(this Scenario s, Func<T> call, Func<Task<T>> asyncTwin) => s.IsAsync ? await asyncTwin() : call();

    public static async Task Run(this Scenario s, Action call, Func<Task> asyncTwin)
    {
        if (s.IsAsync)
            await asyncTwin();
        else
            call();
    }
}
