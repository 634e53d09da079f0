using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>Runs the statements that change one attached database's chunk tables and triggers.</summary>
internal sealed class SchemaEditor(SqliteDatabase database, OpenViews views, string schema)
{
    private readonly string _schema = SqlSyntax.Quote(schema);

    public void RunOnce(IEnumerable<string> statements, IoMode io)
    {
        views.Release(idleOnly: false);
        foreach (string sql in statements)
        {
            using SqliteStatement statement = database.Prepare(sql, io);
            statement.Step(io);
        }
    }

    public bool Exists(string query, IoMode io, params ReadOnlySpan<SqlValue> values)
    {
        using SqliteRun run = database.Start(query, io, values);
        return run.Step();
    }

    /// <summary>A trigger that is created again would change places with the user's own, so one that is right stays.</summary>
    public void RenewTriggers(IEnumerable<(string Name, string Definition)> triggers, IoMode io)
    {
        foreach ((string name, string definition) in triggers)
        {
            if (!Exists($"SELECT 1 FROM {_schema}.sqlite_master WHERE sql = ?1", io, SqlValue.From($"CREATE TRIGGER {name} {definition}")))
                RunOnce([$"DROP TRIGGER IF EXISTS {_schema}.{name}", $"CREATE TRIGGER {_schema}.{name} {definition}"], io);
        }
    }

    /// <summary>Adds what format version 2 has and the tables lack.</summary>
    public void CompleteTables(IoMode io)
    {
        foreach ((string table, string column, string type) in ChunkSchema.LaterColumns())
        {
            if (!Exists("SELECT 1 FROM pragma_table_info(?1, ?2) WHERE name = ?3", io, SqlValue.From(table), SqlValue.From(schema), SqlValue.From(column)))
                RunOnce([$"ALTER TABLE {_schema}.{table} ADD {column} {type}"], io);
        }

        RenewTriggers(StoreTriggers.Define(), io);
    }
}
