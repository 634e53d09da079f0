namespace LobDriver.ProviderTests;

/// <summary>
/// A random mix of LobDriver's calls on one connection with plain SQL and DDL on another, beside a model of what has been committed.
/// The retention is zero, so every vacuum frees all that it may.
/// </summary>
internal sealed class Administration(LobConnection app, LobConnection admin, bool isSqlite, int seed)
{
    private const int Ids = 8;
    private const int Steps = 120;

    private static readonly string[] KeyIds = ["one", "two"];

    private readonly Random _random = new(seed);
    private readonly Dictionary<int, string> _docs = [];
    private readonly Dictionary<string, Dictionary<int, string>> _copies = [];
    private readonly HashSet<string> _versions = [];
    private readonly List<string> _log = [];
    private string _table = "docs";
    private string _column = "body";
    private int _names;
    private bool _isAudited;
    private bool _isDetached;

    public static LobOptions Options => new() { EncryptionKeys = { [KeyIds[0]] = new byte[32], [KeyIds[1]] = new byte[16] } };

    // The ids from here up are in a partition of their own.
    private int FirstHighId => isSqlite ? Ids : Ids / 2;

    public void Run()
    {
        CreateTable(_table);
        Sql("create table history (body text)");
        if (!isSqlite)
            Sql("create function audit() returns trigger language plpgsql as $$ begin insert into history select to_jsonb(old) ->> tg_argv[0]; return null; end $$");
        Convert();

        Action[] steps =
        [
            Store, Store, Store, Append, Append, CopyByLocator, RollBack, CopyRow, Delete, Truncate, BackUp, Restore, DropBackup, Rename,
            Rebuild, ToggleAudit, WriteWithoutTriggers, Convert, Vacuum, Vacuum, Vacuum, .. isSqlite ? [] : (Action[])[CopyAsReplica, ToggleDetached],
        ];
        for (int step = 0; step < Steps; step++)
        {
            Action action = steps[_random.Next(steps.Length)];
            _log.Add(action.Method.Name);
            Check(action);
        }

        Check(FreeAll);
    }

    private void Check(Action step)
    {
        try
        {
            step();
            _versions.UnionWith(_docs.Values);
            Assert.Equal(_docs, Read($"select id, {_column} from {_table}").ToDictionary());
            foreach ((string table, Dictionary<int, string> rows) in _copies)
                Assert.Equal(rows, Read($"select * from {table}").ToDictionary());
            Assert.Subset(_versions, Read("select 0, body from history").Select(row => row.Value).ToHashSet());
        }
        catch (Exception failure)
        {
            throw new InvalidOperationException($"Seed {seed} failed after: {string.Join(", ", _log)}", failure);
        }
    }

    private List<(int Id, string Value)> Read(string sql)
    {
        using Statement statement = app.CreateStatement();
        ResultSet rows = statement.ExecuteQuery(sql);
        List<(int, string)> values = [];
        while (rows.Next())
            values.Add((rows.GetInt32(1), rows.GetString(2)!));
        return values;
    }

    private void Sql(string sql)
    {
        using var command = admin.Unwrap<System.Data.Common.DbConnection>().CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }

    private int AnyId() => _random.Next(_isDetached ? FirstHighId : Ids);

    private int? HeldId() => _docs.Count == 0 ? null : _docs.Keys.Order().ElementAt(_random.Next(_docs.Count));

    private string NewName(string kind) => $"{kind}{++_names}";

    private string NewValue() => $"{NewName("value")} {new string((char)('a' + _random.Next(2)), _random.Next(10) == 0 ? 70_000 : 9)}";

    private string Upsert(string rows) => $"insert into {_table} (id, {_column}) {rows} on conflict (id) do update set {_column} = excluded.{_column}";

    private Clob Locator(int id) => app.One<Clob>($"select {_column} from {_table} where id = ?", id);

    private void CreateTable(string name)
    {
        Sql($"create table {name} (id int primary key, {_column} text) {(isSqlite ? "" : "partition by range (id)")}");
        if (!isSqlite)
            Sql($"create table {name}_low partition of {name} default; create table {name}_high partition of {name} for values from ({FirstHighId}) to ({Ids})");
    }

    private void Convert() => app.ChunkedLobs.ConvertToChunked(
        _table, _column, new() { Retention = TimeSpan.Zero, Deduplicate = _random.Next(2) == 0, KeyId = KeyIds[_random.Next(KeyIds.Length)] });

    private void Vacuum() => (_random.Next(2) == 0 ? app : admin).ChunkedLobs.Vacuum();

    private void Store()
    {
        (int id, string value) = (AnyId(), NewValue());
        app.Run(Upsert("values (?, ?)"), id, value);
        _docs[id] = value;
    }

    private void Append()
    {
        if (HeldId() is not { } id)
            return;
        string more = NewValue();
        Locator(id).Append(more);
        _docs[id] += more;
    }

    private void CopyByLocator()
    {
        if (HeldId() is not { } from)
            return;
        int to = AnyId();
        app.Run(Upsert("values (?, ?)"), to, Locator(from));
        _docs[to] = _docs[from];
    }

    private void RollBack()
    {
        using var transaction = app.BeginTransaction();
        app.Run($"delete from {_table}; {Upsert("values (?, ?)")}", AnyId(), NewValue());
        app.ChunkedLobs.Vacuum();
    }

    private void CopyRow() => CopyRow(before: "", after: "");

    private void CopyAsReplica() => CopyRow(before: "set session_replication_role = replica;", after: "; reset session_replication_role");

    private void CopyRow(string before, string after)
    {
        if (HeldId() is not { } from)
            return;
        int to = AnyId();
        Sql(before + Upsert($"select {to}, {_column} from {_table} where id = {from}") + after);
        _docs[to] = _docs[from];
    }

    private void Delete()
    {
        int id = AnyId();
        Sql($"delete from {_table} where id = {id}");
        _docs.Remove(id);
    }

    private void Truncate()
    {
        Sql(isSqlite ? $"delete from {_table}" : $"truncate {_table}");
        _docs.Clear();
    }

    private void BackUp()
    {
        string backup = NewName("backup");
        Sql($"create table {backup} as select id, {_column} as body from {_table}");
        _copies[backup] = new(_docs);
    }

    private string? AnyBackup() => _copies.Keys.Where(name => name.StartsWith("backup", StringComparison.Ordinal)).Order().OrderBy(_ => _random.Next()).FirstOrDefault();

    private void Restore()
    {
        if (AnyBackup() is not { } backup)
            return;
        int end = _isDetached ? FirstHighId : Ids;
        Sql(Upsert($"select id, body from {backup} where id < {end}"));
        foreach ((int id, string value) in _copies[backup].Where(row => row.Key < end))
            _docs[id] = value;
    }

    private void DropBackup()
    {
        if (AnyBackup() is not { } backup)
            return;
        Sql($"drop table {backup}; delete from history");
        _copies.Remove(backup);
    }

    private void Rename()
    {
        if (_isAudited || _isDetached)
            return;
        (string table, string column) = (NewName("docs"), NewName("body"));
        Sql($"alter table {_table} rename column {_column} to {column}; alter table {_table} rename to {table}");
        if (!isSqlite)
            Sql($"alter table {_table}_high rename to {table}_high");
        (_table, _column) = (table, column);
    }

    private void Rebuild()
    {
        if (_isDetached)
            return;
        string rebuilt = NewName("docs");
        CreateTable(rebuilt);
        Sql($"insert into {rebuilt} select * from {_table}; drop table {_table}");
        (_table, _isAudited) = (rebuilt, false);
        Vacuum();
        Convert();
    }

    private void ToggleAudit()
    {
        string creation = isSqlite
            ? $"create trigger audit after update on {_table} begin insert into history values (old.{_column}); end"
            : $"create trigger audit after update on {_table} for each row execute function audit('{_column}')";
        Sql(_isAudited ? $"drop trigger audit{(isSqlite ? "" : $" on {_table}")}" : creation);
        _isAudited = !_isAudited;
    }

    // On SQLite the next vacuum or conversion brings them back.
    private void WriteWithoutTriggers()
    {
        const string DropOurs = "select coalesce(group_concat('drop trigger ' || name, ';'), 'select 1') from sqlite_master where type = 'trigger' and name glob 'lobdriver_chunks_*'";
        Sql(isSqlite ? admin.One<string>(DropOurs) : $"alter table {_table}_high disable trigger user; alter table {_table} disable trigger user");
        foreach (Action write in _random.GetItems<Action>([Store, Append, CopyByLocator, CopyRow, Delete], 3))
            Check(write);
        if (!isSqlite)
            Sql($"alter table {_table}_high enable trigger user; alter table {_table} enable trigger user");
    }

    private void ToggleDetached()
    {
        string partition = $"{_table}_high";
        if (_isDetached)
        {
            Sql($"alter table {_table} attach partition {partition} for values from ({FirstHighId}) to ({Ids})");
            _copies.Remove(partition, out Dictionary<int, string>? rows);
            foreach ((int id, string value) in rows!)
                _docs[id] = value;
        }
        else
        {
            Sql($"alter table {_table} detach partition {partition}");
            _copies[partition] = _docs.Where(row => row.Key >= FirstHighId).ToDictionary();
            foreach (int id in _copies[partition].Keys)
                _docs.Remove(id);
        }

        _isDetached = !_isDetached;
    }

    private void FreeAll()
    {
        Sql(string.Concat(_copies.Keys.Select(table => $"drop table {table}; ")) + $"delete from {_table}; delete from history");
        _copies.Clear();
        _docs.Clear();
        Vacuum();
        Assert.Equal(new ChunkReport(0, 0, 0, 0, 0), app.ChunkedLobs.Verify());
    }
}
