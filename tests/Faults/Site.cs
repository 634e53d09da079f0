using System.Collections.Immutable;
using System.Data.Common;
using System.Diagnostics;
using LobDriver.TestServers;
using Npgsql;

namespace LobDriver.Faults;

/// <summary>A table of one storage in a database of its own, with a model of what has been committed to it.</summary>
internal sealed class Site : IDisposable
{
    private const int PoolSize = 3;
    private const int ShardCount = 2;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("lobdriver-faults-");
    private readonly ScratchDatabase? _database;
    private readonly List<ThrowawayCluster> _shards = [];
    private readonly int _seed;

    public Site(Storage storage, ThrowawayCluster? cluster, int seed)
    {
        (Storage, Cluster, _seed, Random) = (storage, cluster, seed, new Random((seed * 100) + Storage.All.ToList().IndexOf(storage)));
        SpillFolder = _folder.CreateSubdirectory("spills").FullName;
        _database = storage.IsSqlite ? null : cluster!.CreateDatabase();
        DirectConnectionString = _database is null ? $"Data Source={Path.Join(_folder.FullName, "faults.db")};Pooling=false" : $"{_database.ConnectionString};SSL Mode=Disable";
        Proxy = _database is null ? null : new Proxy(DirectConnectionString);

        using LobConnection db = Open();
        using Statement statement = db.CreateStatement();
        if (storage.IsSqlite)
            statement.ExecuteUpdate($"pragma journal_mode = {(Random.Next(2) == 0 ? "wal" : "delete")}");

        statement.ExecuteUpdate($"create table files (id integer primary key, body {storage.ColumnType})");
        if (storage.ColumnType == "oid")
            db.EnableLargeObjectCleanup("files", "body");

        if (storage.IsChunked)
            db.ChunkedLobs.ConvertToChunked("files", "body", Random.Next(2) == 0 ? null : new() { Compress = true, Deduplicate = true, KeyId = Storage.KeyId });

        for (int shard = 0; storage.IsSpread && shard < ShardCount; shard++)
            _shards.Add(ThrowawayCluster.Create());

        if (storage.IsSpread)
            db.SpreadChunks(_shards.Select(shard => shard.ConnectionString));

        foreach ((int row, string value) in Committed.Index())
            new Client(db, storage.IsText, isAsync: false).Execute("insert into files values (?, ?)", row, value).GetAwaiter().GetResult();
    }

    public Storage Storage { get; }

    public ThrowawayCluster? Cluster { get; }

    /// <summary>The other clusters, which hold a spread storage's chunks of data.</summary>
    public IReadOnlyList<ThrowawayCluster> Shards => _shards;

    /// <summary>What <see cref="Open"/> connects through on PostgreSQL.</summary>
    public Proxy? Proxy { get; }

    public Random Random { get; }

    public string DirectConnectionString { get; }

    public string SpillFolder { get; }

    public ImmutableArray<string> Committed { get; set; } = [.. Enumerable.Range(0, Change.Rows).Select(row => new string((char)('x' + row), 150_000))];

    private string ConnectionString => Proxy is null ? DirectConnectionString : $"{Proxy.ConnectionString};Maximum Pool Size={PoolSize};Timeout=10";

    public LobConnection Open(long spillQuota = long.MaxValue) => Storage.Open(ConnectionString, SpillFolder, spillQuota);

    public Change NextChange() => Change.Numbered(Random.Next(), Storage.IsText);

    /// <summary>Makes a change, and gives its failure, if it has one.</summary>
    public async Task<Exception?> TryAsync(Change change, Client client)
    {
        try
        {
            await change.Run(client);
            Committed = change.Model(Committed);
            return null;
        }
        catch (Exception failure)
        {
            return failure;
        }
    }

    /// <summary>Checks that the table holds what was committed, and that nothing has leaked.</summary>
    /// <param name="after">What has just happened, for the message.</param>
    /// <param name="inDoubt">A change that may have been committed without the news getting back.</param>
    public async Task CheckAsync(string after, Change? inDoubt = null)
    {
        after = $"{this}, after {after}";
        using LobConnection db = Open();
        if (!Storage.IsSqlite)
            await CheckConnectionsAsync(db, after);

        List<string> found = [];
        for (int row = 0; row < Change.Rows; row++)
            found.Add(await new Client(db, Storage.IsText, isAsync: false).Read(row));

        Expect.That(found.SequenceEqual(Committed) || (inDoubt is not null && found.SequenceEqual(Committed = inDoubt.Model(Committed))), $"the values are wrong on {after}");
        Expect.That(!Storage.IsChunked || db.ChunkedLobs.Verify().IsClean, $"the chunk tables are in disorder on {after}");
        if (Storage.IsSpread)
            CheckShards(db, after);
        Expect.That(Storage.ColumnType != "oid" || Scalar(db, "select count(*) from pg_largeobject_metadata") is (long)Change.Rows, $"a large object has leaked on {after}");
        Expect.That(!Storage.IsSqlite || Scalar(db, "pragma quick_check") is "ok", $"the file is corrupt on {after}");
        CheckSpills(after);
    }

    /// <summary>A spill has no name in its folder, so on Linux the open files are looked at too.</summary>
    public void CheckSpills(string after)
    {
        IEnumerable<FileSystemInfo> open = OperatingSystem.IsLinux() ? new DirectoryInfo("/proc/self/fd").EnumerateFileSystemInfos() : [];
        Expect.That(
            !Directory.EnumerateFiles(SpillFolder).Any() && !open.Any(file => file.LinkTarget?.StartsWith(SpillFolder, StringComparison.Ordinal) == true),
            $"a temporary file has leaked on {after}");
    }

    /// <summary>Forgets the pooled connections, which a crash of the server has ended.</summary>
    public void ClearPool()
    {
        using var pooled = new NpgsqlConnection(ConnectionString);
        NpgsqlConnection.ClearPool(pooled);
    }

    public static object? Scalar(DbConnection db, string sql)
    {
        using DbCommand command = db.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar();
    }

    public override string ToString() => $"{Storage} with seed {_seed}";

    public void Dispose()
    {
        if (Proxy is not null)
            ClearPool();

        Proxy?.Dispose();
        _database?.Dispose();
        _shards.ForEach(shard => shard.Dispose());
        _folder.Delete(recursive: true);
    }

    private static void CheckShards(LobConnection db, string after)
    {
        db.ChunkedLobs.Vacuum();
        const string Surplus = "select (select count(*) from lobdriver.far_chunks) - (select count(*) from lobdriver.nodes where height = 0)";
        Expect.That(Scalar(db, Surplus) is 0L, $"a vacuum left the shards with other chunks than the values have on {after}");
    }

    // The server takes a moment to notice that a client has gone, and may still be committing for it.
    private async Task CheckConnectionsAsync(LobConnection db, string after)
    {
        Enumerable.Range(1, PoolSize - 1).Select(_ => Open()).ToList().ForEach(other => other.Dispose());
        const string Busy = "select count(*) from pg_stat_activity where datname = current_database() and backend_type = 'client backend' and state <> 'idle'";
        for (var waited = Stopwatch.StartNew(); Scalar(db, Busy) is not 1L; await Task.Delay(5))
            Expect.That(waited.Elapsed.TotalSeconds < 30, $"a transaction was left open on {after}");
    }
}
