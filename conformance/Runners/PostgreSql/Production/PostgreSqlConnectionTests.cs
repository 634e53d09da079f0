using LobDriver.TestServers;
using Npgsql;

namespace LobDriver.Conformance.Runners;

/// <summary>Poolers, timeouts and data sources that an application may bring.</summary>
public sealed class PostgreSqlConnectionTests : ConformanceTests<PostgreSqlDirectFixture>
{
    [Behaviour("postgresql.pooled-call", Standard.LobDriver, "Behind PgBouncer in transaction mode, concurrent calls take streams.", Given = Premise.NativeValues)]
    public async Task CallsWorkBehindAPooler(Scenario s)
    {
        const int Clients = 6;
        const int Calls = 10;
        Assert.SkipWhen(PgBouncer.UnavailableReason is not null, PgBouncer.UnavailableReason ?? "");
        s.Db.RunPlain("create table t (body oid); create procedure put(body oid) language sql as 'insert into t values (body)'");
        using var pooler = new PgBouncer(ConnectionString(s), discardsState: false);
        using var source = NpgsqlDataSource.Create(pooler.Through(ConnectionString(s)));

        await Task.WhenAll(Enumerable.Range(0, Clients).Select(_ => Task.Run(async () =>
        {
            for (var call = 0; call < Calls; call++)
            {
                await using var db = source.CreateConnection().WithLobs();
                await db.Open(s);
                await using var put = db.PrepareCall("{call put(?)}");
                put.SetBinaryStream(1, new MemoryStream(Noise(Small)));
                await put.ExecuteUpdate(s);
            }
        })));

        Assert.Equal([$"{Clients * Calls}|{Small}"], await s.QueryText("select count(distinct body), min(length(lo_get(body))) from t"));
    }

    [Behaviour("postgresql.session-timeout", Standard.LobDriver, "A connection that the server ends for a transaction's timeout is lost, and that is transient.", On = Target.Provider)]
    public async Task TimedOutTransactionLosesTheConnection(Scenario s)
    {
        var hasBoth = s.Db.Unwrap<NpgsqlConnection>().PostgreSqlVersion.Major >= 17;
        (string Setting, string State)[] timeouts = [("idle_in_transaction_session_timeout", "25P03"), ("transaction_timeout", "25P04")];
        foreach (var (setting, state) in timeouts.Take(hasBoth ? 2 : 1))
        {
            var victim = await s.ConnectAnother();
            var backend = await victim.PlainScalar(s, "select pg_backend_pid()");
            victim.RunPlain($"begin; set local {setting} = '500ms'");
            while (await s.Db.PlainScalar(s, $"select true from pg_stat_activity where pid = {backend}") is true)
                await Task.Delay(20, s.Token);

            var error = await Expect.Error(LobErrorCode.ConnectionLost, () => victim.Execute(s, "delete from files"));
            Assert.Equal((state, true), (error.SqlState, error.IsTransient));
        }
    }

    [Behaviour("postgresql.slim-source", Standard.LobDriver, "A slim data source without arrays gets an error that names the remedy, and works with it.", On = Target.Provider)]
    public async Task SlimSourceIsToldToEnableArrays(Scenario s)
    {
        await s.Insert(1, Noise(Large));
        var settings = $"{ConnectionString(s)};Application Name=slim";
        using var without = new NpgsqlSlimDataSourceBuilder(settings).Build();
        using var with = new NpgsqlSlimDataSourceBuilder(settings).EnableArrays().Build();
        using var refused = without.OpenConnection().WithLobs();
        using var served = with.OpenConnection().WithLobs();

        var error = await Expect.Error(LobErrorCode.TypeMismatch, () => s.Locate(1, on: refused));
        Assert.Contains("EnableArrays()", error.Message, StringComparison.Ordinal);
        await s.AssertReads(await s.Locate(1, on: served), Noise(Large));
    }

    private static string ConnectionString(Scenario s) => ((PostgreSqlFixture)s.Fixture).ConnectionString;
}
