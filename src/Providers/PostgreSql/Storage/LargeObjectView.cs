using System.Data;
using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>A read descriptor, which sees the object as it was when opened until the transaction ends.</summary>
internal sealed class LargeObjectView(StorageState shared, int descriptor, long length, object version, object layoutVersion) : LobView
{
    private static readonly string ReadSql = FormattableString.Invariant(
        $"SELECT pg_catalog.loread($1, least({CellSql.SliceSize}, $3 - i)::int4) FROM pg_catalog.lo_lseek64($1, $2, 0) s, pg_catalog.generate_series(s - $2, $3 - 1, {CellSql.SliceSize}) i");

    public int Descriptor => descriptor;

    public override long Length => length;

    public override object Version => version;

    public override object LayoutVersion => layoutVersion;

    public override int ReadAhead => shared.Context.Options.ReadAhead;

    public override async ValueTask<bool> TryReadAsync(long offset, Memory<byte> buffer, IoMode io)
    {
        try
        {
            return shared.Descriptors.IsOpen(this) && await shared.Wire.QueryAsync(
                PgIo.Command(ReadSql, PgIo.Value(descriptor), PgIo.Value(offset), PgIo.Value<long>(buffer.Length)),
                async reader =>
                {
                    int done = 0;
                    while (await reader.ReadAsync(io).ConfigureAwait(false))
                        done += await Slices.ReadAsync(reader, 0, buffer[done..], io).ConfigureAwait(false) ?? 0;
                    return done == buffer.Length;
                },
                io,
                CommandBehavior.SequentialAccess).ConfigureAwait(false);
        }
        catch (PostgresException exception) when (exception.SqlState == PostgresErrorCodes.UndefinedObject)
        {
            // Unlinking the object, or ending the transaction unseen, has closed the descriptor.
            return false;
        }
    }

    public override ValueTask CloseAsync(IoMode io) => shared.Descriptors.CloseAsync(this, io);
}
