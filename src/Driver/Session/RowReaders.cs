using LobDriver.Providers;

namespace LobDriver.Session;

internal static class RowReaders
{
    /// <summary>Copies the reader's current row.</summary>
    public static SqlValue[] CopyRow(this RowReader reader) => [.. Enumerable.Range(0, reader.Columns.Count).Select(reader.GetValue)];

    /// <summary>Takes the few rows of one of the driver's own statements, and closes the reader.</summary>
    public static async ValueTask<List<SqlValue[]>> ReadAllAsync(this RowReader reader, IoMode io)
    {
        List<SqlValue[]> rows = [];
        await reader.ForEachRowAsync(() => rows.Add(reader.CopyRow()), io).ConfigureAwait(false);
        return rows;
    }

    /// <summary>Does something on each row, and closes the reader.</summary>
    public static async ValueTask ForEachRowAsync(this RowReader reader, Action onRow, IoMode io)
    {
        try
        {
            while (await reader.ReadAsync(io).ConfigureAwait(false))
                onRow();
        }
        finally
        {
            await reader.CloseAsync(io.Uncancellable).ConfigureAwait(false);
        }
    }
}
