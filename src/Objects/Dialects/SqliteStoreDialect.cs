using System.Data;

namespace LobDriver.Objects;

/// <summary>A store in SQLite, which has one writer at a time, and keeps the sequence in a row.</summary>
internal sealed class SqliteStoreDialect : StoreDialect
{
    // To Microsoft.Data.Sqlite this level means a transaction that takes no write lock.
    public override IsolationLevel SnapshotLevel => IsolationLevel.ReadUncommitted;

    public override bool RollsHighsBack => true;

    public override string LastHighSql => $"SELECT high FROM {StoreTables.Store}";

    public override string AnyHighSql => $"SELECT count(*) FROM {StoreTables.Store} WHERE high > 0";

    public override string ReserveHighsSql => $"UPDATE {StoreTables.Store} SET high = max(high, ?)";

    protected override string IdType => "integer";

    protected override string BytesType => "blob";

    // Every index ends in the rowid, which is the id.
    protected override string ExtentIndexColumns => "extent";

    protected override string IndexTableOptions => " WITHOUT ROWID";

    public override ValueTask<long?> TakeHighAsync(LobConnection db, long greatestSoFar, IoMode io) =>
        db.NumberAsync($"UPDATE {StoreTables.Store} SET high = max(high, ?) + 1 RETURNING high", io, greatestSoFar);

    public override ValueTask LockCreationAsync(LobConnection db, IoMode io) => default;

    public override ValueTask LockObjectsAsync(LobConnection db, IoMode io) => default;

    public override async ValueTask<IEnumerable<string>> FindDamageAsync(LobConnection db, IoMode io)
    {
        List<string> findings = await db.QueryAsync("PRAGMA quick_check", row => row.GetString(1)!, io).ConfigureAwait(false);
        return findings.Where(finding => finding != "ok").Select(finding => $"SQLite reports: {finding}");
    }
}
