using LobDriver.Providers;

namespace LobDriver.Cursors;

internal static class ArrayFetch
{
    /// <summary>Moves over up to a count of rows, filling the columns' buffers, and gives how many there were. Deleted rows are passed over.</summary>
    public static async ValueTask<int> FetchAsync(this OpenResult result, int rows, IoMode io)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(rows, 1);
        result.Values.ThrowIfClosed();
        (int Column, ColumnSettings Settings)[] bound = [.. result.Values.Settings.Index().Where(entry => entry.Item?.Fill is not null).Select(entry => (entry.Index + 1, entry.Item!))];
        if (Array.Exists(bound, entry => entry.Settings.BufferLength < rows))
            throw new ArgumentOutOfRangeException(nameof(rows), rows, "A column's buffer is shorter than this many rows.");
        int done = 0;
        while (done < rows && await result.NextAsync(io).ConfigureAwait(false))
        {
            if (!result.Cursor.IsReadable)
                continue;
            foreach ((int column, ColumnSettings settings) in bound)
                await settings.Fill!(result.Values, column, done, io).ConfigureAwait(false);
            done++;
        }

        return done;
    }
}
