using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>Describes tables. Descriptions outlive pooled connections, and each query checks the ones that it rests on.</summary>
internal sealed class PgCatalog(PgWire wire, TableCache cache)
{
    private string Origin => field ??= FormattableString.Invariant($"{wire.Connection.Host}:{wire.Connection.Port}/{wire.Connection.Database}");

    /// <summary>Whether an out-of-date description could have caused the error.</summary>
    public static bool MayBeStale(Exception exception) => exception is PostgresException
    {
        SqlState: ['4', '2', ..] or PostgresErrorCodes.DivisionByZero or PostgresErrorCodes.FeatureNotSupported or PostgresErrorCodes.InvalidSchemaName,
    };

    public static bool IsTemporary(string? schema) => schema?.StartsWith("pg_temp_", StringComparison.Ordinal) == true;

    /// <summary>Gives a query that fails if the table's chunked columns may no longer be as described.</summary>
    public static NpgsqlBatchCommand FailIfChunkingChanged(PgTable table, bool isInTransaction)
    {
        // This form is far cheaper, but asks a cache of the server's that is sure to be fresh only when a transaction starts.
        if (table.LacksDriverSchema && !isInTransaction)
            return new($"SELECT {SchemaGuard.Comment} 1 / ({TableFacts.NoDriverSchema})::int4");
        return SelectIfCurrent($"{SchemaGuard.Comment} 1 / pg_catalog.count(*)", table);
    }

    /// <summary>Whether the name still means the table, no column of it has come, gone or become chunked, and no chunked one has been renamed.</summary>
    public ValueTask<bool> IsCurrentAsync(PgTable table, IoMode io) => wire.QueryAsync(SelectIfCurrent("", table), reader => reader.ReadAsync(io), io);

    /// <summary>Describes the tables afresh, and says whether any has changed.</summary>
    public async ValueTask<bool> RefreshAsync(IReadOnlyList<TableInfo> tables, IoMode io)
    {
        bool changed = false;
        foreach (PgTable table in tables.Cast<PgTable>())
            changed |= (await DescribeAsync(table.RequestedName, fresh: true, io).ConfigureAwait(false))?.Guard != table.Guard;
        return changed;
    }

    public async ValueTask<PgTable?> DescribeAsync(SqlName name, bool fresh, IoMode io)
    {
        if (fresh)
            Forget(name);
        if (cache.Find(name) is PgTable known)
            return known;
        TableFacts? facts = await TableFacts.ReadAsync(wire, name, io).ConfigureAwait(false);
        if (facts is null)
            return null;
        var table = new PgTable(name, facts, await KeyOfAsync(facts, io).ConfigureAwait(false)) { Origin = Origin };

        // A temporary table belongs to one session, and the server refuses any other that names it.
        if (!IsTemporary(table.Name.Schema))
            cache.Keep(name, table);
        return table;
    }

    public void Forget(SqlName name) => cache.Forget(name);

    private static NpgsqlBatchCommand SelectIfCurrent(string list, PgTable table) =>
        PgIo.Command($"SELECT {list} FROM pg_catalog.pg_class c WHERE {table.Version} AND c.oid = pg_catalog.to_regclass($1)", PgIo.Value(table.RequestedName.ToString()));

    /// <summary>Gives the key by which rows are found; no columns if they must be found by their places.</summary>
    private async ValueTask<KeyColumn[]> KeyOfAsync(TableFacts table, IoMode io)
    {
        if (table is not { IsTraceable: true, HasHeirs: false, Index: { FindsRows: true } index })
            return [];

        List<KeyColumn> key = [];
        foreach ((short number, KeyComparison comparison) in index.Columns.Zip(index.Comparisons))
        {
            PgColumn column = table.Columns[number];
            if (!column.CanNameType || await KeyColumn.CreateAsync(wire, column, comparison, io).ConfigureAwait(false) is not { } part)
                return [];
            key.Add(part);
        }

        return [.. key];
    }
}
