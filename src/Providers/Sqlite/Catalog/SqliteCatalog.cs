using System.Text;
using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>Describes tables, and notices when the schema changes.</summary>
internal sealed class SqliteCatalog(SqliteDatabase database)
{
    // A primary key without an index of its own is the rowid.
    private const string ColumnsSql = $"""
        SELECT name, type, "notnull", hidden, pk > 0 AND NOT EXISTS (SELECT 1 FROM pragma_index_list(?1, ?2) WHERE origin = 'pk'),
            (SELECT replace(l.name, '{ChunkSchema.Prefix}', '') FROM pragma_index_list(?1, ?2) l CROSS JOIN pragma_index_info(l.name, ?2) x
             WHERE l.name GLOB '{ChunkSchema.Prefix}[1-9]*' AND x.name = c.name)
        FROM pragma_table_xinfo(?1, ?2) c
        """;

    private readonly Dictionary<SqlName, SqliteTable> _tables = [];
    private readonly List<(string Name, string File)> _schemas = [];
    private HashSet<string>? _aggregates;
    private SqliteStatement? _probe;
    private Encoding? _encoding;

    /// <summary>Grows when the schema may have changed, as of the last <see cref="Pin"/>.</summary>
    public long Generation { get; private set; }

    public Encoding TextEncoding => _encoding ??= ReadEncoding();

    /// <summary>
    /// Holds a read transaction until the result is disposed, and brings <see cref="Generation"/> up to date.
    /// SQLite prepares the probe again after any schema change, whoever made or undid it.
    /// </summary>
    public SqliteRun Pin(IoMode io)
    {
        if (_probe is { IsRunning: true })
            return default;
        while (true)
        {
            bool isNew = _probe is null;
            var run = new SqliteRun(_probe ??= PrepareProbe(io), io);
            try
            {
                if (run.Step() && !_probe.WasReprepared)
                    return run;
            }
            catch (Microsoft.Data.Sqlite.SqliteException exception) when (!isNew && exception.SqliteErrorCode == SQLitePCL.raw.SQLITE_ERROR)
            {
                // A database that the probe names has been detached.
            }
            catch
            {
                run.Dispose();
                throw;
            }

            DropProbe();
            _tables.Clear();
            _encoding = null;
            _aggregates = null;
            Generation++;
        }
    }

    public SqliteTable? Describe(SqlName name, IoMode io)
    {
        for (bool mayBeAttached = true; ; mayBeAttached = false)
        {
            using (Pin(io))
            {
                if (_tables.TryGetValue(name, out SqliteTable? table))
                    return table;
                foreach ((string schema, string file) in _schemas)
                {
                    if ((name.Schema is null || SqliteProvider.Instance.Syntax.SameName(name.Schema, schema)) && Read(schema, file, name.Name, io) is { } found)
                        return _tables[name] = found;
                }
            }

            if (!mayBeAttached || _probe!.IsRunning)
                return null;
            DropProbe();
        }
    }

    public List<string> ListSchemas(IoMode io)
    {
        List<string> names = ["temp"];
        using SqliteRun run = database.Start("SELECT name FROM pragma_database_list WHERE name <> 'temp'", io);
        while (run.Step())
            names.Add(run.Text(0)!);

        return names;
    }

    public bool IsAggregate(string function, int argumentCount)
    {
        if (_aggregates is null)
        {
            _aggregates = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
            using SqliteRun run = database.Start("SELECT name FROM pragma_function_list WHERE type <> 's'", IoMode.Sync);
            while (run.Step())
                _aggregates.Add(run.Text(0)!);
        }

        return _aggregates.Contains(function) && !(argumentCount > 1 && function.ToUpperInvariant() is "MIN" or "MAX");
    }

    private void DropProbe()
    {
        _probe?.Dispose();
        _probe = null;
    }

    private SqliteStatement PrepareProbe(IoMode io)
    {
        _schemas.Clear();
        _schemas.Add(("temp", ""));
        using (SqliteRun run = database.Start("SELECT name, file FROM pragma_database_list WHERE name <> 'temp' ORDER BY seq", io))
        {
            while (run.Step())
                _schemas.Add((run.Text(0)!, run.Text(1) ?? ""));
        }

        return database.Prepare("SELECT " + string.Join(", ", _schemas.Select(schema => $"(SELECT 1 FROM {SqlSyntax.Quote(schema.Name)}.sqlite_master LIMIT 0)")), io);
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

    private SqliteTable? Read(string schema, string file, string name, IoMode io)
    {
        bool isTable, withoutRowId;
        using (SqliteRun run = database.Start("SELECT name, type, wr FROM pragma_table_list(?1) WHERE schema = ?2", io, SqlValue.From(name), SqlValue.From(schema)))
        {
            if (!run.Step())
                return null;
            (name, isTable, withoutRowId) = (run.Text(0)!, run.Text(1) is "table" or "shadow", run.Integer(2) != 0);
        }

        List<SqliteColumn> columns = [];
        using (SqliteRun run = database.Start(ColumnsSql, io, SqlValue.From(name), SqlValue.From(schema)))
        {
            while (isTable && run.Step())
            {
                bool isRowId = run.Integer(4) != 0;
                columns.Add(new SqliteColumn(run.Text(0)!, run.Text(1) ?? "")
                {
                    IsNullable = run.Integer(2) == 0 && !isRowId,
                    IsReadOnly = run.Integer(3) != 0,
                    IsAutoIncrement = isRowId,
                    ChunkedId = run.Integer(5) is > 0 and var id ? id : null,
                });
            }
        }

        SqliteColumn? rowIdColumn = columns.Find(column => column.IsAutoIncrement);
        string? rowId = rowIdColumn is not null ? rowIdColumn.Quoted
            : !isTable || withoutRowId ? null
            : Array.Find(["rowid", "_rowid_", "oid"], alias => !columns.Exists(column => column.Name.Equals(alias, StringComparison.OrdinalIgnoreCase)));
        return new SqliteTable(new SqlName(schema, name), columns, rowIdColumn is null ? ReadKey(schema, name, columns, io) : [(rowIdColumn, "BINARY")], rowId, rowIdColumn is not null)
        {
            Origin = file.Length > 0 ? file : (database, schema),
            Generation = Generation,
        };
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
}
