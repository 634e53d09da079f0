using System.Data;

namespace LobDriver.Objects;

/// <summary>A store in PostgreSQL, which has many writers at a time, and a sequence outside their transactions.</summary>
internal sealed class PostgreSqlStoreDialect : StoreDialect
{
    private const string Highs = "lobdriver_object_highs";

    // Any number serves, as long as all who create a store use the same.
    private const long CreationLock = 0x4C6F624F626A;

    public override IsolationLevel SnapshotLevel => IsolationLevel.RepeatableRead;

    public override bool RollsHighsBack => false;

    public override string LastHighSql => $"SELECT last_value FROM {Highs}";

    public override string AnyHighSql => $"SELECT count(*) FROM {Highs} WHERE is_called";

    public override string ReserveHighsSql => $"SELECT pg_catalog.setval('{Highs}', greatest(last_value, ?)) FROM {Highs}";

    public override string Definition => $"{base.Definition}CREATE SEQUENCE {Highs} OWNED BY {StoreTables.Store}.high";

    protected override string IdType => "bigint";

    protected override string BytesType => "bytea";

    public override ValueTask<long?> TakeHighAsync(LobConnection db, long greatestSoFar, IoMode io) => db.NumberAsync($"SELECT pg_catalog.nextval('{Highs}')", io);

    public override async ValueTask LockCreationAsync(LobConnection db, IoMode io) =>
        await db.ChangeAsync("SELECT pg_catalog.pg_advisory_xact_lock(?)", io, CreationLock).ConfigureAwait(false);

    public override async ValueTask LockObjectsAsync(LobConnection db, IoMode io) =>
        await db.ChangeAsync($"LOCK TABLE {StoreTables.Objects} IN EXCLUSIVE MODE", io).ConfigureAwait(false);

    // Until it has statistics, PostgreSQL would sort all remaining rows for each page. A limit that it cannot see makes it walk the index.
    public override string Limit(string sql, int keyColumns, int rows)
    {
        string order = string.Join(", ", Enumerable.Range(1, keyColumns));
        return FormattableString.Invariant($"SELECT * FROM ({sql} LIMIT (SELECT {rows})) page ORDER BY {order} LIMIT {rows}");
    }
}
