using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>Installs and removes the triggers that unlink a column's large objects. The server side is in Cleanup.sql.</summary>
internal static class LargeObjectCleanup
{
    private const int Version = 1;

    public static async ValueTask SetAsync(PgWire wire, string table, string column, bool enabled, IoMode io)
    {
        if (enabled)
            await InstallAsync(wire, io).ConfigureAwait(false);
        else if (!await LockAndCheckAsync(wire, io).ConfigureAwait(false))
            return;

        await wire.RunAsync<bool>(
            [PgIo.Command("SELECT lobdriver.set_cleanup($1::regclass, (pg_catalog.parse_ident($2))[1]::name, $3)", PgIo.Value(table), PgIo.Value(column), PgIo.Value(enabled))],
            static _ => default,
            io,
            timeout: 0).ConfigureAwait(false);
    }

    /// <summary>Installs the server side unless it is there.</summary>
    public static async ValueTask InstallAsync(PgWire wire, IoMode io)
    {
        if (!await LockAndCheckAsync(wire, io).ConfigureAwait(false))
            await ServerScripts.InstallAsync(wire, ServerScripts.Read("Cleanup.sql"), "the large-object clean-up", io).ConfigureAwait(false);
    }

    /// <summary>Gives whether the server side is installed.</summary>
    private static async ValueTask<bool> LockAndCheckAsync(PgWire wire, IoMode io)
    {
        await ServerScripts.LockAsync(wire, io).ConfigureAwait(false);
        int version = await ReadVersionAsync(wire, io).ConfigureAwait(false);
        if (version > Version)
        {
            throw new LobDriverException(LobErrorCode.UnsupportedVersion, FormattableString.Invariant(
                $"The database has version {version} of the large-object clean-up, and this LobDriver knows up to {Version}. Upgrade LobDriver."));
        }

        return version > 0;
    }

    private static async ValueTask<int> ReadVersionAsync(PgWire wire, IoMode io)
    {
        const string Installed = "SELECT EXISTS (SELECT FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_namespace n ON n.oid = p.pronamespace WHERE n.nspname = 'lobdriver' AND p.proname = 'cleanup_version')";
        return await wire.ScalarAsync<bool>(new NpgsqlBatchCommand(Installed), io).ConfigureAwait(false)
            ? await wire.ScalarAsync<int>(new NpgsqlBatchCommand("SELECT lobdriver.cleanup_version()"), io).ConfigureAwait(false)
            : 0;
    }
}
