using System.Data.Common;
using Npgsql;

namespace LobDriver.Benchmarks;

internal static class PlainLargeObject
{
    /// <summary>Opens the first row's large object with Npgsql's own stream.</summary>
    public static async Task<Stream> Open(DbConnection connection, Io io, FileAccess access)
    {
        using DbCommand command = connection.Command(Database.SelectBody);
        return await Open(connection, (uint)(await io.Scalar(command))!, io, access);
    }

    public static async Task<Stream> Open(DbConnection connection, uint oid, Io io, FileAccess access)
    {
#pragma warning disable CS0618 // Obsolete, but it is what Npgsql users have.
        var manager = new NpgsqlLargeObjectManager((NpgsqlConnection)connection);
#pragma warning restore CS0618
        if (access == FileAccess.Read)
            return io.IsAsync ? await manager.OpenReadAsync(oid) : manager.OpenRead(oid);
        return io.IsAsync ? await manager.OpenReadWriteAsync(oid) : manager.OpenReadWrite(oid);
    }
}
