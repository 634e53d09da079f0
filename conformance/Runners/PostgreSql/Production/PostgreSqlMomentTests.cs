using System.Diagnostics;

namespace LobDriver.Conformance.Runners;

/// <summary>Moments, where the machine, the session and UTC are three different zones.</summary>
[Collection(typeof(OddTimeZone))]
public sealed class PostgreSqlMomentTests : ConformanceTests<PostgreSqlDirectFixture>
{
    private const string Table = "set time zone 'America/New_York'; create table t (zoned timestamptz, plain timestamp, several timestamptz[])";

    private static readonly DateTime Noon = new(2024, 1, 2, 12, 0, 0, DateTimeKind.Utc);

    [Behaviour("postgresql.local-time", Standard.LobDriver, "A local time keeps its moment in a zoned column or comparison, and its clock reading in a plain one.", On = Target.Provider)]
    public async Task LocalTimeKeepsItsOffset(Scenario s)
    {
        s.Db.RunPlain(Table);
        var local = Noon.ToLocalTime();
        using var insert = s.Db.PrepareStatement("insert into t values (?, ?, ?)");
        await insert.With(local, local, new[] { local }).ExecuteUpdate(s);
        for (var entry = 0; entry < 100; entry++)
            await insert.AddBatch(s);
        await insert.ExecuteBatch(s);

        using var row = await s.QueryRow("select count(*), min(zoned), min(plain), min(several[1]) from t where zoned = ? and plain = ?", local, local);
        Assert.Equal((101, Noon, local, Noon), (row.GetInt32(1), row.GetDateTime(2), row.GetDateTime(3), row.GetDateTime(4)));
    }

    [Behaviour("postgresql.local-time.expressions", Standard.LobDriver, "A local time is a moment in lists, casts and calls, and a clock reading inside other expressions.", On = Target.Provider)]
    public async Task ExpressionsKeepTheirMeaning(Scenario s)
    {
        s.Db.RunPlain($"{Table}; insert into t default values; create function same(timestamptz) returns timestamptz return $1");
        var local = Noon.ToLocalTime();
        await s.Execute("update t set zoned = ? at time zone 'Pacific/Chatham', plain = coalesce(?, now())", local, local);

        using var row = await s.QueryRow(
            "select zoned, plain, ?::timestamptz from t where zoned between ? and ? and zoned in (?, ?) and zoned = any (?)", local, local, local, local, local, new[] { local });
        Assert.Equal((Noon, local, Noon), (row.GetDateTime(1), row.GetDateTime(2), row.GetDateTime(3)));
        using var call = s.Db.PrepareCall("{? = call same(?)}");
        call.RegisterOutParameter(1);
        call.SetDateTime(2, local);
        await call.Execute(s);
        Assert.Equal(Noon, call.GetDateTime(1));
    }

    [Behaviour("postgresql.local-time.retyped", Standard.LobDriver, "A local time follows its column after another connection has changed the type.", On = Target.Provider)]
    public async Task LocalTimeFollowsAChangedColumn(Scenario s)
    {
        var other = await s.ConnectAnother();
        var local = Noon.ToLocalTime();
        other.RunPlain("create table retyped (moment timestamp)");
        foreach (var (type, expected) in new[] { ("timestamptz", Noon), ("timestamp", local), ("timestamptz", Noon) })
        {
            other.RunPlain($"truncate retyped; alter table retyped alter moment type {type}");
            await s.Execute("insert into retyped values (?)", local);
            using var row = await s.QueryRow("select moment from retyped");
            Assert.Equal(expected, row.GetDateTime(1));
        }
    }

    [Behaviour("postgresql.legacy-timestamps", Standard.LobDriver, "Under Npgsql's legacy switch, a UTC time keeps its moment in a batch of any size.", On = Target.Provider, AsyncOnly = true)]
    public async Task LegacySwitchKeepsMoments(Scenario s)
    {
        s.Db.RunPlain(Table);
        var start = new ProcessStartInfo("dotnet", [typeof(LegacyProcess).Assembly.Location, "-method", $"{typeof(LegacyProcess).FullName}.{nameof(LegacyProcess.Writes)}", "-explicit", "only"])
        {
            Environment = { [LegacyProcess.Variable] = ((PostgreSqlFixture)s.Fixture).ConnectionString },
            RedirectStandardOutput = true,
        };
        using var child = Process.Start(start)!;
        var output = await child.StandardOutput.ReadToEndAsync(s.Token);
        await child.WaitForExitAsync(s.Token);

        Assert.True(child.ExitCode == 0, output);
        Assert.Equal(["200|2024-01-02 12:00:00+00:00"], await s.QueryText("select count(*), coalesce(zoned, several[1]) from t group by 2"));
    }

    /// <summary>Npgsql reads its switch once, so this half of the test needs a process of its own.</summary>
    public sealed class LegacyProcess
    {
        public const string Variable = "LOBDRIVER_LEGACY_DATABASE";

        [Fact(Explicit = true)]
        public void Writes()
        {
            AppContext.SetSwitch("Npgsql.EnableLegacyTimestampBehavior", true);
            using var db = new Npgsql.NpgsqlConnection($"{Environment.GetEnvironmentVariable(Variable)};Timezone=America/New_York").WithLobs();
            db.Open();
            using var insert = db.PrepareStatement("insert into t (zoned) values (?)").With(Noon);
            foreach (var size in new[] { 99, 100 })
            {
                for (var entry = 0; entry < size; entry++)
                    insert.AddBatch();
                insert.ExecuteBatch();
            }

            db.PrepareStatement("insert into t (several) values (?)").With(new[] { Noon }).ExecuteUpdate();
            using var row = db.PrepareStatement("select min(zoned) from t").ExecuteQuery();
            Assert.True(row.Next());
            Assert.Equal(("2024-01-02 12:00:00+00:00", Noon), (row.GetString(1), row.GetDateTime(1)));
        }
    }
}
