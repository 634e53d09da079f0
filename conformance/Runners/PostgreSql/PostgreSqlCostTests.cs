using System.Diagnostics;
using Npgsql;

namespace LobDriver.Conformance.Runners;

/// <summary>What calls cost, counted by Npgsql's tracing and by the server's statistics.</summary>
public sealed class PostgreSqlCostTests : ConformanceTests<PostgreSqlFixture>
{
    [Behaviour("postgresql.array-commands", Standard.LobDriver, "An array read of 1,000 Blobs or Clobs takes at most three commands, and a write at most five, or in chunks twelve.", On = Target.AllColumns)]
    public async Task ArraysShareRoundTrips(Scenario s, Scope scope)
    {
        var value = s.Storage.ColumnType == "oid" ? "lo_from_bytea(0, ('row ' || i)::bytea)" : $"('row ' || i)::{s.Storage.ColumnType}";
        var lobs = await ThousandLobs.Create(s, $"insert into files select i, 'a', {value} from generate_series(1, {ThousandLobs.Count}) i");
        await s.Within(scope, async () =>
        {
            Assert.InRange(await Commands(() => lobs.ReadOneByOne(10)), 10, int.MaxValue);
            Assert.InRange(await Commands(() => lobs.Read()), 1, 3);
            Assert.InRange(await Commands(lobs.ReadPieces), 1, 3);
            Assert.InRange(await Commands(() => lobs.Write("née")), 1, s.Storage.Chunks is null ? 5 : 12);
        });
        await lobs.Read("née");
    }

    [Behaviour("postgresql.random-access", Standard.LobDriver, "Reads at random positions of a text do not make the server fetch its pages from the start.", On = Target.TextColumns)]
    public async Task RandomAccessDoesNotRescan(Scenario s)
    {
        var text = Mixed(2 * MiB);
        var clob = await s.Holding(text);

        // The counts are those of the current transaction. A command on the bare connection goes unnoticed by the locator.
        await using var transaction = await s.Begin();
        using var pages = new NpgsqlCommand(
            "select sum(pg_stat_get_xact_blocks_fetched(coalesce(nullif(reltoastrelid, 0), oid)))::int8 from pg_class where relkind = 'r' and relname ~ '^(files|chunks.*|pg_largeobject)$'",
            s.Db.Unwrap<NpgsqlConnection>());
        await RandomAccessProbe.AssertNoRescans(clob, text, () => (long)pages.ExecuteScalar()!);
    }

    // Npgsql starts one activity for each command or batch that it sends.
    private static async Task<int> Commands(Func<Task> call)
    {
        using var parent = new Activity("counted").Start();
        var count = 0;
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Npgsql",
            Sample = (ref options) => options.Parent.TraceId == parent.TraceId ? ActivitySamplingResult.PropagationData : ActivitySamplingResult.None,
            ActivityStarted = activity => count += activity.TraceId == parent.TraceId ? 1 : 0,
        };
        ActivitySource.AddActivityListener(listener);
        await call();
        return count;
    }
}
