using System.Data.Common;
using System.Globalization;

namespace LobDriver.Conformance;

public abstract class ChunkStressTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private const int Connections = 8;
    private const int RowsEach = 3;
    private static readonly int Steps = int.Parse(Environment.GetEnvironmentVariable("LOBDRIVER_STRESS_STEPS") ?? "30", CultureInfo.InvariantCulture);

    [Behaviour("chunks.stress", Standard.LobDriver, "Eight connections that write, copy each other's rows and delete at once leave the tables clean and every committed value intact.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task EightConnectionsAtOnce(Scenario s)
    {
        List<Worker> workers = [];
        for (var number = 0; number < Connections; number++)
            workers.Add(new Worker(s, await s.ConnectAnother(), number));

        await Task.WhenAll(workers.Select(worker => Task.Factory.StartNew(worker.Run, s.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default).Unwrap()));

        Assert.True((await s.Verify()).IsClean);
        Assert.InRange(workers.Sum(worker => worker.Copies), Connections, int.MaxValue);
        await s.AssertIds([.. workers.SelectMany(worker => worker.Committed.Keys).Order()]);
        foreach (var (id, value) in workers.SelectMany(worker => worker.Committed))
            await s.AssertRow(id, value);

        await s.Execute("delete from files");
        Assert.Equal(0, await s.StoredBytes());
    }

    /// <summary>Changes only its own rows, so it knows what they hold. Each row's name is a hash of its value, which shows whether a copy is whole.</summary>
    private sealed class Worker(Scenario s, LobConnection db, int number)
    {
        private readonly Random random = new(number);

        public Dictionary<long, string> Committed { get; } = [];

        public int Copies { get; private set; }

        public async Task Run()
        {
            for (var step = 0; step < Steps; step++)
            {
                try
                {
                    await Change((number * RowsEach) + random.Next(RowsEach));
                }
                catch (DbException clash) when (clash.SqlState is ['4', '0', ..])
                {
                    // The database has rolled back one of two transactions that needed the same chunks.
                }
            }
        }

        private static string HashOf(string value) => value.GetHashCode(StringComparison.Ordinal).ToString(CultureInfo.InvariantCulture);

        private async Task Change(long id)
        {
            await using var transaction = await db.Begin(s);
            var value = Committed.GetValueOrDefault(id);
            var choice = random.Next(value is null ? 3 : 7);
            if (choice < 4)
                await db.Execute(s, "delete from files where id = ?", id);

            value = choice switch
            {
                0 => await Insert(id),
                1 or 2 => await Copy(id),
                3 => null,
                _ => await Edit(id, value!),
            };
            if (random.Next(8) == 0)
                return;

            await transaction.Commit(s);
            Committed.Remove(id);
            if (value is not null)
                Committed[id] = value;
        }

        // Few seeds, so that deduplicated chunks meet.
        private async Task<string> Insert(long id)
        {
            var value = s.Sample(random.Next(2) == 0 ? Large : Medium, random.Next(3));
            await db.Execute(s, "insert into files (id, name, body) values (?, ?, ?)", id, HashOf(value), s.Parameter(value));
            return value;
        }

        private async Task<string> Copy(long id)
        {
            if (await db.Execute(s, "insert into files (id, name, body) select ?, name, body from files where id >= ? order by id limit 1", id, random.Next(Connections * RowsEach)) == 0)
                return await Insert(id);

            var value = await (await s.Find(id, db)).ReadByStream();
            Assert.Equal(await db.PlainScalar(s, FormattableString.Invariant($"select name from files where id = {id}")), HashOf(value));
            Copies++;
            return value;
        }

        private async Task<string> Edit(long id, string value)
        {
            var (position, patch) = (random.Next(value.Length) + 1, s.Sample(random.Next(1, Medium), number));
            await (await s.Find(id, db)).Write(position, patch);
            value = value.Overwritten(position, patch);
            await db.Execute(s, "update files set name = ? where id = ?", HashOf(value), id);
            return value;
        }
    }
}
