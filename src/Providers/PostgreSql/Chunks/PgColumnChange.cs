using LobDriver.Providers;
using Npgsql;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>The changes of a table's definition that make one column chunked, or not.</summary>
internal sealed class PgColumnChange(PgWire wire, PgTable table, ColumnInfo column, IoMode io)
{
    private const string ObstacleSql = $"""
        SELECT CASE
            WHEN {SnapshotCheck.IsNeeded} THEN 'this transaction could miss rows. Use one that is read committed'
            WHEN pg_catalog.row_security_active($1) THEN 'row-level security hides rows. Use a role that bypasses it'
            WHEN $3 THEN (
                SELECT pg_catalog.pg_describe_object(classid, objid, objsubid) || ' would see only pointers. Drop it first'
                FROM pg_catalog.pg_depend JOIN pg_catalog.pg_attribute ON attrelid = refobjid AND attnum = refobjsubid
                WHERE refclassid = 'pg_catalog.pg_class'::regclass AND refobjid = $1 AND attname = $2::name
                    AND (classid = 'pg_catalog.pg_class'::regclass
                        OR (classid = 'pg_catalog.pg_attrdef'::regclass AND deptype = 'n')
                        OR (classid = 'pg_catalog.pg_constraint'::regclass AND objid IN (SELECT oid FROM pg_catalog.pg_constraint WHERE contype <> 'n')))
                LIMIT 1)
        END
        """;

    private const string DeferredSql = """
        SELECT pg_catalog.string_agg(DISTINCT pg_catalog.format('%s.%I', connamespace::regnamespace, conname), ', ') FROM pg_catalog.pg_constraint
        WHERE condeferred AND $1 IN (conrelid, confrelid)
        """;

    private string Name => SqlSyntax.Quote(column.Name);

    public static string Pointers(TableInfo table, ColumnInfo column)
    {
        // With the exact type, no overload that someone has added to the schema fits better.
        string type = column.Kind == LobColumnKind.Binary ? "pg_catalog.bytea" : "pg_catalog.text";
        return $"SELECT lobdriver.pointer({SqlSyntax.Quote(column.Name)}::{type}) AS p FROM {table.QualifiedName}";
    }

    public async ValueTask CheckAsync()
    {
        bool isInline = column is { ChunkedId: null, Kind: not LobColumnKind.Reference };
        string? obstacle = isInline && (SqlType.Unknown with { Name = column.TypeName }).Precision < 68
            ? "a pointer needs room for 68 characters. Make it text first"
            : await TextAsync(PgIo.Command(ObstacleSql, PgIo.Oid(table.Oid), PgIo.Value(column.Name), PgIo.Value(isInline))).ConfigureAwait(false);
        if (obstacle is not null)
            throw new InvalidOperationException($"Column {table.Name.Name}.{column.Name} cannot be changed, because {obstacle}.");
    }

    public async ValueTask AttachAsync(long id, bool isEncrypted)
    {
        if (table is { IsInHierarchy: true, IsPartitioned: false })
            throw new InvalidOperationException($"{table.Name.Name} cannot have chunked columns, because it is a partition or part of an inheritance hierarchy.");

        ChunkFeatures features = await ChunkScripts.ReadFeaturesAsync(wire, io).ConfigureAwait(false);
        bool hasVersionTwo = features.HasFlag(ChunkFeatures.VersionTwo);
        ChunkTriggers triggers = Triggers(id, isEncrypted);
        List<string> statements = [];

        // Renewed triggers no longer show that they have missed something.
        if (hasVersionTwo && column.ChunkedId is not null)
            statements.Add(ForEachPointer(Invariant($"postpone(p, 0, 0::int8, {id}::int8)")) + " AND (SELECT lobdriver.has_lapsed())");
        statements.AddRange(triggers.Define(firesAlways: hasVersionTwo));
        if (features.HasFlag(ChunkFeatures.Tenants))
            statements.AddRange(new TenantGuards(triggers).Define());
        if (column.ChunkedId is null)
            statements.Add(ForEachPointer("hold(p)"));
        await ChangeAsync([.. statements]).ConfigureAwait(false);
    }

    public async ValueTask DetachAsync()
    {
        ChunkFeatures features = await ChunkScripts.ReadFeaturesAsync(wire, io).ConfigureAwait(false);
        ChunkTriggers triggers = Triggers(column.ChunkedId!.Value, isEncrypted: false);
        string[] guards = features.HasFlag(ChunkFeatures.Tenants) ? new TenantGuards(triggers).Drop() : [];

        // The values are let go of first, while the triggers still show whether they have lapsed.
        await ChangeAsync([ForEachPointer("release(p)"), .. triggers.Drop(), .. guards]).ConfigureAwait(false);
    }

    public ValueTask AddNativeTwinAsync(string twin) => ChangeAsync(
        $"ALTER TABLE {table.Name} ADD COLUMN {SqlSyntax.Quote(twin)} oid",
        $"UPDATE {table.Name} SET {SqlSyntax.Quote(twin)} = pg_catalog.lo_create(0) WHERE {Name} IS NOT NULL");

    public async ValueTask TakeOverAsync(PgColumn twin)
    {
        string retype = $"ALTER TABLE {table.Name} ALTER {Name} TYPE {twin.CastType} USING {twin.Quoted}";
        if (column.Kind != LobColumnKind.Reference)
        {
            await ChangeAsync(retype).ConfigureAwait(false);
            return;
        }

        // The clean-up knows how to tell whether another row holds an object. The list must not look like one.
        await LargeObjectCleanup.InstallAsync(wire, io).ConfigureAwait(false);
        await ChangeAsync().ConfigureAwait(false);
        await wire.ExecuteAsync(io, PgIo.Command("SELECT lobdriver.set_cleanup($1::regclass, $2::name, false)", PgIo.Oid(table.Oid), PgIo.Value(column.Name))).ConfigureAwait(false);
        await ChangeAsync(
            $"CREATE TEMPORARY TABLE lobdriver_left AS SELECT DISTINCT {Name}::oid::int8 AS object FROM {table.Name} WHERE {Name} IS NOT NULL",
            retype,
            "SELECT count(lobdriver.release_object(object::oid, 0::oid)) FROM pg_temp.lobdriver_left",
            "DROP TABLE pg_temp.lobdriver_left").ConfigureAwait(false);
    }

    private ChunkTriggers Triggers(long id, bool isEncrypted) => new(table.Name, column.Name, id, IsText: column.Kind != LobColumnKind.Binary, isEncrypted);

    private string ForEachPointer(string call) => $"SELECT count(lobdriver.{call}) FROM ({Pointers(table, column)}) v WHERE p IS NOT NULL";

    private ValueTask<string?> TextAsync(NpgsqlBatchCommand query) =>
        wire.RunAsync([query], async reader => await reader.ReadAsync(io).ConfigureAwait(false) && !reader.IsDBNull(0) ? reader.GetString(0) : null, io);

    private async ValueTask ChangeAsync(params string[] statements)
    {
        // A table cannot be altered while checks of its rows wait for the commit.
        string[] checks = await TextAsync(PgIo.Command(DeferredSql, PgIo.Oid(table.Oid))).ConfigureAwait(false) is { } deferred
            ? [$"SET CONSTRAINTS {deferred} IMMEDIATE", $"SET CONSTRAINTS {deferred} DEFERRED"]
            : [];

        // A constraint that comes and goes replaces the table's catalog row, which is how other connections notice the change.
        string[] touch = [$"ALTER TABLE {table.Name} ADD CONSTRAINT lobdriver_touch CHECK (true) NOT VALID", $"ALTER TABLE {table.Name} DROP CONSTRAINT lobdriver_touch"];
        foreach (string sql in (string[])[.. checks, .. touch, .. statements])
            await wire.ExecuteUntimedAsync(io, PgIo.Command(sql)).ConfigureAwait(false);
    }
}
