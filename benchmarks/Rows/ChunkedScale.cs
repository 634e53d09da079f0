using System.Data.Common;
using System.Diagnostics;

namespace LobDriver.Benchmarks;

/// <summary>Sets each kind of work on a chunked column against a tenth of it, in new tables that are never analyzed.</summary>
internal sealed class ChunkedScale : IDisposable
{
    // Linear work takes 10 times as long, and quadratic work 100 times.
    private const double LinearBound = 15;

    private const int Values = 1_000_000;
    private const int Copies = 40_000;
    private const int Appends = 30_000;
    private const int BatchSize = 1000;
    private const int ValueSize = 100;

    private readonly ScratchStore _scratch;
    private readonly LobConnection _db;
    private readonly List<(string Work, double Seconds)> _times = [];

    private ChunkedScale(Engine engine)
    {
        _scratch = new ScratchStore(engine);
        _db = _scratch.Database.OpenWithLobs();
        Execute("create table files (id integer primary key)");
        _db.ChunkedLobs.AddBlobColumn("files", "body");
        Execute(engine == Engine.Sqlite
            ? "pragma journal_mode = wal; pragma synchronous = normal"
            : string.Concat(((string[])["files", "lobdriver.nodes", "lobdriver.chunks", "lobdriver.pending"]).Select(table => $"alter table {table} set (autovacuum_enabled = off);")));
    }

    public static Entry Create(string name, Engine engine) => new(name, engine, _ =>
    {
        Compare(name, engine, Copies, (scale, count) => scale.Copy(count));
        Compare(name, engine, Appends, (scale, count) => scale.Append(count));
        Compare(name, engine, Values, (scale, count) => scale.Store(count));
        return Task.CompletedTask;
    });

    public void Dispose()
    {
        _db.Dispose();
        _scratch.Dispose();
    }

    // The machine's speed drifts over minutes, so the tenth runs before the whole and after it. A hundredth warms the code.
    private static void Compare(string name, Engine engine, int count, Action<ChunkedScale, int> run)
    {
        Measure(engine, run, count / 100);
        List<(string Work, double Seconds)> before = Measure(engine, run, count / 10);
        List<(string Work, double Seconds)> whole = Measure(engine, run, count);
        List<(string Work, double Seconds)> after = Measure(engine, run, count / 10);
        foreach ((int index, (string work, double seconds)) in whole.Index())
        {
            double tenth = (before[index].Seconds + after[index].Seconds) / 2;
            Table.Print(name, Io.Sync, Goal.AtMost(seconds / tenth, LinearBound).Named($"{work}, from {count / 10:N0} in {tenth:F2} s to {count:N0} in {seconds:F2} s"));
        }
    }

    private static List<(string Work, double Seconds)> Measure(Engine engine, Action<ChunkedScale, int> run, int count)
    {
        using var scale = new ChunkedScale(engine);
        run(scale, count);
        return scale._times;
    }

    private static byte[] ValueOf(int id) => [.. BitConverter.GetBytes(id), .. Enumerable.Repeat((byte)1, ValueSize - sizeof(int))];

    private void Store(int count)
    {
        Time("insert values", () => Insert(count));
        Time("read them", () => ReadAll(count));
        Time("verify them", () => Expect.That(_db.ChunkedLobs.Verify().IsClean, "the chunk tables are in disorder"));
        Time("delete half", () => Execute("delete from files where id % 2 = 0"));
        Execute("drop table files");
        Time("vacuum the rest", () => Expect.That(_db.ChunkedLobs.Vacuum() == count, "the vacuum freed another number of chunks"));
        Expect.That(_db.ChunkedLobs.Verify().Chunks == 0, "chunks are left");
    }

    private void Copy(int count)
    {
        Insert(1);
        Time("copy a value", () => Execute($"insert into files with recursive ids (n) as (select 1 union all select n + 1 from ids where n < {count}) select n, body from ids, files"));
        Time("delete the copies", () => Execute("delete from files"));
        Expect.That(_db.ChunkedLobs.Verify().Chunks == 0, "chunks are left");
    }

    private void Append(int count)
    {
        Insert(1);
        using Statement statement = _db.CreateStatement();
        ResultSet rows = statement.ExecuteQuery("select body from files");
        rows.Next();
        using Blob body = rows.GetBlob(1)!;
        Time("append", () =>
        {
            for (int piece = 1; piece <= count; piece++)
                body.Append(ValueOf(piece));
        });
        Expect.That(body.GetBytes(((long)count * ValueSize) + 1, ValueSize).SequenceEqual(ValueOf(count)), "the last piece differs");
    }

    private void Insert(int count)
    {
        using PreparedStatement insert = _db.PrepareStatement("insert into files values (?, ?)");
        foreach (int[] ids in Enumerable.Range(0, count).Chunk(BatchSize))
        {
            foreach (int id in ids)
            {
                insert.SetInt32(1, id);
                insert.SetBytes(2, ValueOf(id));
                insert.AddBatch();
            }

            insert.ExecuteBatch();
        }
    }

    private void ReadAll(int count)
    {
        using PreparedStatement query = _db.PrepareStatement("select id, body from files where id >= ? and id < ?");
        for (int first = 0; first < count; first += BatchSize)
        {
            query.SetInt32(1, first);
            query.SetInt32(2, first + BatchSize);
            using ResultSet rows = query.ExecuteQuery();
            List<(int Id, Blob Body, byte[] Bytes)> page = [];
            while (rows.Next())
                page.Add((rows.GetInt32(1), rows.GetBlob(2)!, new byte[ValueSize]));

            LobArray.Read([.. page.Select(row => new BlobRead(row.Body, 1, row.Bytes))]);
            Expect.That(page.Count == BatchSize && page.TrueForAll(row => row.Bytes.SequenceEqual(ValueOf(row.Id))), "a value differs");
            page.ForEach(row => row.Body.Dispose());
        }
    }

    private void Time(string work, Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        _times.Add((work, Stopwatch.GetElapsedTime(start).TotalSeconds));
    }

    private void Execute(string sql)
    {
        using DbCommand command = _db.Unwrap<DbConnection>().Command(sql);
        command.CommandTimeout = 0;
        command.ExecuteNonQuery();
    }
}
