using LobDriver.ChunkFormat;
using LobDriver.Chunks;
using LobDriver.Cursors;
using LobDriver.Execution;
using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Upkeep;

/// <summary>Copies or rewrites the values in all rows of a table. The caller holds the gate and a scope.</summary>
internal sealed class ColumnRows(ConnectionSession session, TableInfo table, IoMode io)
{
    public static LobDriverException Disturbed(string column) =>
        new(LobErrorCode.ConstraintViolation, $"A trigger or rule changed what was written to {column}, so the conversion was undone. Disable it meanwhile.");

    public ValueTask CopyAsync(string from, string to, bool isText) =>
        ForEachAsync([from, to], isText, order: "", storages => CopyAsync(storages[0], storages[1], isText));

    /// <summary>Puts the values of a chunked column in place of their pointers.</summary>
    public ValueTask MoveIntoRowsAsync(string column, bool isText) =>
        ForEachAsync([column], isText, order: "", storages => CopyAsync(storages[0], ((ChunkedStorage)storages[0]).Cell!.Row, isText));

    /// <summary>Stores each value of a chunked column with the options that are chosen for it. Rows that shared a value go on sharing it.</summary>
    public ValueTask RewriteAsync(ColumnInfo column, Func<ChunkedLobOptions, ChunkedLobOptions> choose)
    {
        (ChunkKey Before, ChunkedValue After)? previous = null;
        ChunkedLobOptions? wanted = null;

        // Copies come one after another, and no long value is sorted.
        string name = session.Syntax.QuoteName(column.Name);
        string order = $"ORDER BY CASE WHEN octet_length({name}) <= {ChunkPointer.MaxBytes} THEN {name} END";
        return ForEachAsync([column.Name], column.Kind != LobColumnKind.Binary, order, storages => RewriteRowAsync((ChunkedStorage)storages[0]));

        async ValueTask RewriteRowAsync(ChunkedStorage storage)
        {
            await storage.Cell!.ChangeAsync(EditAsync, io).ConfigureAwait(false);
            if ((await storage.ReadValueAsync(io).ConfigureAwait(false))?.Header.Options != wanted)
                throw Disturbed(column.Name);
        }

        async ValueTask<ChunkedValue?> EditAsync(ChunkWriter writer, ChunkedValue old)
        {
            wanted = choose(old.Header.Options);
            if (wanted == old.Header.Options)
                return null;
            if (previous is var (before, after) && before == old.Key && await writer.TryHoldAsync(after, io).ConfigureAwait(false))
                return after;

            ChunkedValue rewritten = await HeaderChange.RunAsync(writer, old, old.Header with { Options = wanted }, io).ConfigureAwait(false);
            previous = (old.Key, rewritten);
            return rewritten;
        }
    }

    /// <summary>Works on the storages of some columns, in each row where the first is not NULL.</summary>
    private async ValueTask ForEachAsync(string[] columns, bool asText, string order, Func<LobStorage[], ValueTask> work)
    {
        string sql = $"SELECT {string.Join(", ", columns.Select(session.Syntax.QuoteName))} FROM {session.Syntax.QuoteName(table.QualifiedName)} WHERE {session.Syntax.QuoteName(columns[0])} IS NOT NULL {order}";
        var runner = new StatementRunner(session, typeof(ChunkedLobs), ResultOptions.Default with { FetchMode = LobFetchMode.Lazy });
        try
        {
            SqlStatement query = session.Scripts.Parse(sql, escapes: false)[0];
            OpenResult rows = runner.Results.Add(await runner.OpenAsync(query, default, runner.Options, io).ConfigureAwait(false));
            await rows.FinishAsync(io).ConfigureAwait(false);
            while (await rows.Cursor.NextAsync(io).ConfigureAwait(false))
            {
                io.ThrowIfCancelled();
                await work([.. columns.Select((_, i) => rows.Lobs.Locate(i, asText) ?? throw StorageErrors.KeylessRowGone(table.QualifiedName.Name))]).ConfigureAwait(false);
            }
        }
        finally
        {
            await runner.EndAsync(io.Uncancellable).ConfigureAwait(false);
        }
    }

    private async ValueTask CopyAsync(LobStorage from, LobStorage to, bool isText)
    {
        long oldLength = await to.LockAsync(io).ConfigureAwait(false);
        LobView view = await from.OpenViewAsync(io).ConfigureAwait(false);
        try
        {
            LobSource<byte> content = new ViewSource(view, from.Description);
            using DecodingSource? text = isText ? new DecodingSource(content, from.TextEncoding, replace: false) : null;
            using EncodingSource? encoded = text is null ? null : new EncodingSource(text, to.TextEncoding, to.AllowsNul);
            using SpillSource<byte>? staged = encoded is null ? null : await SpillSource<byte>.StageAsync(encoded, session.Spills, to.MaxLength, io).ConfigureAwait(false);
            content = staged ?? content;
            if (content.Length > to.MaxLength)
                throw StorageErrors.TooLarge(to.Description, to.MaxLength);
            await to.SpliceAsync(new LobSplice(oldLength, 0, oldLength, content.Length!.Value), content, io).ConfigureAwait(false);
        }
        finally
        {
            await view.CloseAsync(io.Uncancellable).ConfigureAwait(false);
        }
    }
}
