using System.Data.Common;

namespace LobDriver.Benchmarks;

/// <summary>Writes the first row's large object from its start, one lo_put for each write.</summary>
internal sealed class LoPutStream(DbConnection connection) : ForwardOnlyStream
{
    private long _offset;

    public override bool CanWrite => true;

    public override void Write(byte[] buffer, int offset, int count)
    {
        using DbCommand put = Put(buffer.AsMemory(offset, count));
        put.ExecuteNonQuery();
    }

    public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        using DbCommand put = Put(buffer);
        await put.ExecuteNonQueryAsync(cancellationToken);
    }

    private DbCommand Put(ReadOnlyMemory<byte> bytes)
    {
        DbCommand put = connection.Command("select lo_put(body, $1, $2) from files where id = 1", _offset, bytes);
        _offset += bytes.Length;
        return put;
    }
}
