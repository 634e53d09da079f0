using LobDriver.Providers;
using static LobDriver.PostgreSql.LargeObjectStorage;

namespace LobDriver.PostgreSql;

/// <summary>
/// Above read committed, a large object is read as of the snapshot but written as it is now, and the server sees no conflict.
/// A change to pages that differ between the two would mix both versions.
/// </summary>
internal static class SnapshotCheck
{
    public const string IsNeeded = "pg_catalog.current_setting('transaction_isolation') NOT LIKE 'read%'";

    private static readonly string Size = FormattableString.Invariant($"least({CellSql.SliceSize}, $3 - i)::int4");

    private static readonly string Sql = FormattableString.Invariant($"""
        SELECT {LengthOf("seen")} = $4 AND NOT EXISTS (
            SELECT FROM pg_catalog.generate_series($2, $3 - 1, {CellSql.SliceSize}) i
            WHERE pg_catalog.lo_get($1, i, {Size}) <> CASE pg_catalog.lo_lseek64(latest, i, 0) WHEN i THEN pg_catalog.loread(latest, {Size}) END),
            pg_catalog.lo_close(latest)
        FROM pg_catalog.lo_open($1, {ReadMode}) seen, pg_catalog.lo_open($1, {WriteMode}) latest
        """);

    public static async ValueTask ThrowIfOutdatedAsync(PgWire wire, uint oid, LobSplice splice, string description, IoMode io)
    {
        long start = Math.Min(splice.Offset, splice.OldLength) / PageSize * PageSize;
        long end = splice.Inserted == splice.Removed ? Math.Min(splice.Offset + splice.Removed, splice.OldLength) : splice.OldLength;
        end = (end + PageSize - 1) / PageSize * PageSize;
        if (!await wire.ScalarAsync<bool>(PgIo.Command(Sql, PgIo.Oid(oid), PgIo.Value(start), PgIo.Value(end), PgIo.Value(splice.OldLength)), io).ConfigureAwait(false))
            throw new LobDriverException(LobErrorCode.Conflict, $"Another transaction has changed {description} since this one began. Roll back, and try again.");
    }
}
