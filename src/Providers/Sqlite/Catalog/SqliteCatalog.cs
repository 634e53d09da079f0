using System.Text;
using LobDriver.Providers;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LobDriver.Sqlite;

/// <summary>Describes tables, and notices when the schema changes.</summary>
internal sealed class SqliteCatalog(SqliteDatabase database, WriteLocks locks)
{
    // A primary key without an index of its own is the rowid.
    private const string ColumnsSql = $"""
        SELECT name, type, "notnull", hidden, pk > 0 AND NOT EXISTS (SELECT 1 FROM pragma_index_list(?1, ?2) WHERE origin = 'pk'),
            (SELECT replace(l.name, '{ChunkNames.Prefix}', '') FROM pragma_index_list(?1, ?2) l CROSS JOIN pragma_index_info(l.name, ?2) x
             WHERE l.name GLOB '{ChunkNames.Prefix}[1-9]*' AND x.name = c.name)
        FROM pragma_table_xinfo(?1, ?2) c
        """;

    private readonly SchemaProbes _probes = new(database);
    private Facts _facts = new(0);

    /// <summary>Grows when the schema may have changed, as of the last pin.</summary>
    public long Generation => _probes.Generation;

    public Encoding TextEncoding => Known.Encoding ??= ReadEncoding();

    private Facts Known
    {
        get
        {
            if (_facts.Generation != Generation)
                _facts = new Facts(Generation);
            return _facts;
        }
    }

    /// <summary>Makes the pins inside it last until the result is disposed.</summary>
    public SchemaPin Pin() => _probes.Pin();

    /// <summary>Holds a read transaction on a database until the result is disposed, and brings <see cref="Generation"/> up to date.</summary>
    public SchemaPin Pin(string schema, IoMode io)
    {
        using SchemaPin untilHeld = Pin();
        _probes.Hold(schema, io);
        return Pin();
    }

    /// <summary>Pins all databases that decide what the names of these tables mean.</summary>
    public SchemaPin Pin(IReadOnlyList<TableInfo> tables, IoMode io)
    {
        using SchemaPin untilHeld = Pin();
        for (int i = 0; i < tables.Count; i++)
            HoldSearched((SqliteTable)tables[i], io);
        return Pin();
    }

    /// <summary>Pins the main database, and each attached one that nobody has locked.</summary>
    public SchemaPin PinAvailable(IoMode io)
    {
        using SchemaPin main = Pin(SqliteDatabase.Main, io);
        foreach ((string schema, _) in database.ListFiles(io))
            HoldIfFree(schema, io);
        return Pin();
    }

    public SqliteTable? Describe(SqlName name, IoMode io)
    {
        using SchemaPin pin = Pin();
        if (Known.Tables.TryGetValue(name, out SqliteTable? known))
        {
            locks.Take(known.Schema, io);
            HoldSearched(known, io);
            if (known.Generation == Generation)
                return known;
        }

        List<string> searched = [];
        foreach ((string schema, string file) in database.ListFiles(io))
        {
            if (name.Schema is not null && !SqliteSyntax.Rules.SameName(name.Schema, schema))
                continue;
            locks.Take(schema, io);
            _probes.Hold(schema, io);
            searched.Add(schema);
            if (Read([.. searched], file, name.Name, io) is { } found)
            {
                Known.Tables[name] = found;
                return found;
            }
        }

        return null;
    }

    public bool IsAggregate(string function, int argumentCount)
    {
        Known.Aggregates ??= ReadAggregates();
        return Known.Aggregates.Contains(function) && !(argumentCount > 1 && function.ToUpperInvariant() is "MIN" or "MAX");
    }

    /// <summary>Changes when another connection commits to a database.</summary>
    public long DataVersion(SqliteTable table, IoMode io)
    {
        using SqliteRun run = database.Start(table.DataVersionSql, io);
        run.Step();
        return run.Integer(0);
    }

    private void HoldSearched(SqliteTable table, IoMode io)
    {
        foreach (string schema in table.SearchedSchemas)
            _probes.Hold(schema, io);
    }

    private void HoldIfFree(string schema, IoMode io)
    {
        database.WaitsForLocks = false;
        try
        {
            _probes.Hold(schema, io);
        }
        catch (SqliteException exception) when (exception.SqliteErrorCode is raw.SQLITE_BUSY or raw.SQLITE_LOCKED)
        {
            // Its schema stays as the connection last saw it.
        }
        finally
        {
            database.WaitsForLocks = true;
        }
    }

    private HashSet<string> ReadAggregates()
    {
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        using SqliteRun run = database.Start("SELECT name FROM pragma_function_list WHERE type <> 's'", IoMode.Sync);
        while (run.Step())
            names.Add(run.Text(0)!);
        return names;
    }

    private Encoding ReadEncoding()
    {
        using SqliteRun run = database.Start("SELECT hex(CAST('a' AS BLOB))", IoMode.Sync);
        run.Step();
        return run.Text(0) switch
        {
            "6100" => Encoding.Unicode,
            "0061" => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
    }

    /// <summary>Looks for a table in the last of the schemas.</summary>
    private SqliteTable? Read(string[] searched, string file, string name, IoMode io)
    {
        SqliteVersion.ThrowIfTablesCannotBeListed();
        string schema = searched[^1];
        bool isTable, isView, withoutRowId;

        // The pragma's function takes no schema, and would lock all databases.
        using (SqliteStatement listing = database.Prepare($"PRAGMA {SqlSyntax.Quote(schema)}.table_list({SqlSyntax.Quote(name)})", io))
        {
            var run = new SqliteRun(listing, io);
            if (!run.Step())
                return null;
            name = run.Text(1)!;
            isTable = run.Text(2) is "table" or "shadow";
            isView = run.Text(2) == "view";
            withoutRowId = run.Integer(4) != 0;
        }

        List<SqliteColumn> columns = isView ? PreparedColumns.Of(new SqlName(schema, name), database, io) : [];
        using (SqliteRun run = database.Start(ColumnsSql, io, SqlValue.From(name), SqlValue.From(schema)))
        {
            while (isTable && run.Step())
                columns.Add(ColumnIn(run));
        }

        SqliteColumn? rowIdColumn = columns.Find(column => column.IsAutoIncrement);
        bool hasRowIds = isTable && !withoutRowId;
        string? rowId = rowIdColumn?.Quoted ?? (hasRowIds ? FreeRowIdAlias(columns) : null);
        List<(SqliteColumn, string)> key = rowIdColumn is null ? ReadKey(schema, name, columns, io) : [(rowIdColumn, "BINARY")];

        // Where others can reuse a rowid unseen, it identifies nothing.
        bool readsUncommitted = DirtyReads.AreAllowed(database, io);
        bool isAnonymous = key.Count == 0 && readsUncommitted && DirtyReads.HasSharedCache(database);
        return new SqliteTable(new SqlName(schema, name), columns, key, rowId, rowIdColumn is not null, isAnonymous)
        {
            ShownKey = isView ? FindShownKey(columns, io) : null,
            Origin = file.Length > 0 ? file : (database, schema),
            Generation = Generation,
            ReadsUncommitted = readsUncommitted,
            SearchedSchemas = searched,
        };
    }

    private static SqliteColumn ColumnIn(SqliteRun row)
    {
        bool isRowId = row.Integer(4) != 0;
        return new SqliteColumn(row.Text(0)!, row.Text(1) ?? "")
        {
            IsNullable = row.Integer(2) == 0 && !isRowId,
            IsReadOnly = row.Integer(3) != 0,
            IsAutoIncrement = isRowId,
            ChunkedId = row.Integer(5) is > 0 and var id ? id : null,
        };
    }

    // A column can take any of the rowid's names for itself.
    private static string? FreeRowIdAlias(List<SqliteColumn> columns) =>
        Array.Find(["rowid", "_rowid_", "oid"], alias => !columns.Exists(column => column.Name.Equals(alias, StringComparison.OrdinalIgnoreCase)));

    // The key of the first table of which the view shows all key columns.
    private string[] FindShownKey(List<SqliteColumn> columns, IoMode io)
    {
        foreach (SqlName table in columns.Where(column => column.Source is not null).Select(column => column.Source!.Value.Table).Distinct())
        {
            IReadOnlyList<string> key = Describe(table, io)?.KeyNames ?? [];
            string[] shown = [.. key.Select(part => columns.Find(column => column.Source == (table, part))?.Name).OfType<string>()];
            if (key.Count > 0 && shown.Length == key.Count)
                return shown;
        }

        return [];
    }

    // The primary key's index, or else a unique index on columns that are never NULL.
    private List<(SqliteColumn, string)> ReadKey(string schema, string table, List<SqliteColumn> columns, IoMode io)
    {
        const string Sql = """
            SELECT l.name, l.origin, x.cid, x.coll FROM pragma_index_list(?1, ?2) l, pragma_index_xinfo(l.name, ?2) x
            WHERE l."unique" AND NOT l.partial AND x.key ORDER BY l.origin <> 'pk', l.name, x.seqno
            """;
        List<(string Index, bool IsPrimary, SqliteColumn? Column, string Collation)> parts = [];
        using SqliteRun run = database.Start(Sql, io, SqlValue.From(table), SqlValue.From(schema));
        while (run.Step())
            parts.Add((run.Text(0)!, run.Text(1) == "pk", columns.ElementAtOrDefault((int)run.Integer(2)), run.Text(3)!));
        var index = parts.GroupBy(part => part.Index).FirstOrDefault(candidate => candidate.All(part => part.Column is not null && (part.IsPrimary || !part.Column.IsNullable)));
        return index is null ? [] : [.. index.Select(part => (part.Column!, part.Collation))];
    }

    /// <summary>What has been looked up in one generation.</summary>
    private sealed class Facts(long generation)
    {
        public long Generation => generation;

        public Dictionary<SqlName, SqliteTable> Tables { get; } = [];

        public HashSet<string>? Aggregates { get; set; }

        public Encoding? Encoding { get; set; }
    }
}
