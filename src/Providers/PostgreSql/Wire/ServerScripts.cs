using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>Installs what the provider keeps in the schema <c>lobdriver</c>.</summary>
internal static class ServerScripts
{
    /// <summary>Keeps other installers out until the transaction ends: two at once would both create the schema.</summary>
    public static ValueTask LockAsync(PgWire wire, IoMode io) =>
        wire.ExecuteAsync(io, new NpgsqlBatchCommand("SELECT pg_catalog.pg_advisory_xact_lock(pg_catalog.hashtextextended('lobdriver', 0))"));

    public static string Read(string name)
    {
        using var reader = new StreamReader(typeof(ServerScripts).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    public static ValueTask RunAsync(PgWire wire, string script, IoMode io) =>
        wire.ExecuteAsync(io, [.. SqlStatement.Parse(script, PostgreSqlProvider.Instance.Syntax).Select(statement => PgIo.Command(statement.Text))]);
}
