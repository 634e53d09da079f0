using LobDriver.TestServers;

namespace LobDriver.Conformance.Runners;

/// <summary>For tests that choose their own roles and settings, and so connect directly as a superuser whatever the set-up.</summary>
public sealed class PostgreSqlDirectFixture : PostgreSqlFixture
{
    /// <summary>A built-in role with no rights on tables, so that no test leaves one behind in the cluster.</summary>
    public const string Role = "pg_signal_backend";

    /// <summary>Settings under which the server's own text for many values is inexact or ambiguous.</summary>
    public const string OddSettings =
        "set extra_float_digits = -3; set datestyle = 'SQL, DMY'; set intervalstyle = sql_standard; set time zone 'Asia/Kolkata'; set bytea_output = escape";

    public const string OtherSettings = "set extra_float_digits = 0; set datestyle = 'Postgres, MDY'; set intervalstyle = postgres; set time zone 'America/New_York'";

    private protected override Setup CreateSetup(ScratchDatabase database) => new(database);
}
