using Npgsql;

namespace LobDriver.Conformance.Runners;

internal static class LoopbackServer
{
    /// <summary>Creates the foreign server <c>loopback</c>, which is the test's own database.</summary>
    public static void CreateLoopbackServer(this Scenario s)
    {
        var login = new NpgsqlConnectionStringBuilder(((PostgreSqlFixture)s.Fixture).ConnectionString);
        s.Db.RunPlain($"""
            create extension postgres_fdw;
            do $do$ begin
              execute format('create server loopback foreign data wrapper postgres_fdw options (host ''127.0.0.1'', port %L, dbname %L)', current_setting('port'), current_database());
              execute format('create user mapping for current_user server loopback options (user %L, password %L)', current_user, $secret${login.Password}$secret$);
            end $do$
            """);
    }
}
