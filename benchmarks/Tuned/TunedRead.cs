using System.Data;
using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace LobDriver.Benchmarks;

/// <summary>The fastest ways to read the first row's body on the bare providers.</summary>
internal static class TunedRead
{
    // Between 128 and 512 KiB the speed is level; it falls on either side.
    public const int SliceSize = 256 * Payload.KiB;

    /// <summary>One statement that slices: the server prepares a slice while the client reads the one before.</summary>
    public static Task Bytea(DbConnection connection, Io io, Func<Stream, Task> consume) => Slices(connection, io, consume, $"""
        select substring(body from start for {SliceSize})
        from files, generate_series(1, length(body), {SliceSize}) start
        where id = 1
        """);

    /// <summary>Hands over the first column of each row as a stream straight off the wire.</summary>
    public static async Task Slices(DbConnection connection, Io io, Func<Stream, Task> consume, string sql)
    {
        using DbCommand command = connection.Command(sql);
        await using (io.Own(await io.Query(command, CommandBehavior.SequentialAccess), out DbDataReader reader))
        {
            while (await io.Next(reader))
            {
                await using (io.Own(reader.GetStream(0), out Stream slice))
                    await consume(slice);
            }
        }
    }

    /// <summary>A blob handle. SQLite has no asynchronous I/O, so tuned code reads it synchronously in either mode.</summary>
    public static SqliteBlob SqliteBlob(DbConnection connection) => new((SqliteConnection)connection, "files", "body", rowid: 1, readOnly: true);
}
