using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.ChunkFormat;

internal static class HeaderChange
{
    /// <summary>Gives a value's content another header. Only other options make its chunks be written again; gaps stay gaps.</summary>
    public static async ValueTask<ChunkedValue> RunAsync(ChunkWriter writer, ChunkedValue old, ValueHeader header, IoMode io)
    {
        if (header.Options == old.Header.Options)
            return await new TreeBuilder(writer, old.Key.Lob, header) { Trail = [old.Key] }.AddRootAsync(old.Root, io).ConfigureAwait(false);

        var builder = new TreeBuilder(writer, ChunkNumbers.NewLob(), header);
        using var buffer = new PooledBuffer<byte>();
        var view = new ChunkView(old, null);
        for (long offset = 0; offset < old.Length;)
        {
            TreePath path = await old.Store.FindAsync(old, offset, io).ConfigureAwait(false);
            Memory<byte> content = buffer.Take(path.Entry.IsGap ? 0 : path.DataLength);
            await view.TryReadAsync(offset, content, io).ConfigureAwait(false);
            if (path.Entry.IsGap)
                await builder.AddAsync(path.Entry, io).ConfigureAwait(false);
            else
                await builder.WriteAsync(new MemorySource<byte>(content), isFollowed: false, io).ConfigureAwait(false);

            offset += path.Entry.Length;
        }

        return await builder.FinishAsync(null, io).ConfigureAwait(false);
    }
}
