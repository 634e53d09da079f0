using System.Text;
using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>Replaces a whole value by UPDATE: with zeros that a handle then fills where that is safe, else with the value in memory.</summary>
internal sealed class ValueRewrite(SessionState session, SqliteRow row, SqliteCell cell, Encoding? text, string description)
{
    /// <summary>Up to this size, binding the value whole is the faster way.</summary>
    public const int SmallValue = 256 << 10;

    public static async ValueTask<byte[]> LoadAsync(LobSource<byte> source, bool isText, ProviderContext context, IoMode io)
    {
        context.NoteLoadedWhole(source.Length!.Value, isText ? "SQLite takes text in one piece" : "no blob handle can write to that column");
        byte[] bytes = SqliteStatement.Allocate((int)source.Length.Value);
        await source.ReadAsync(bytes, io).ConfigureAwait(false);
        return bytes;
    }

    public async ValueTask RunAsync(LobSplice splice, LobSource<byte> data, Func<SqliteView> openOld, IoMode io)
    {
        bool byHandle = splice.NewLength > SmallValue && text is null or UTF8Encoding && cell.Column.IsUnobserved(cell.Table, session.Database, io);
        SqliteView? old = splice.Offset + splice.Tail > 0 ? openOld() : null;
        StagedSource? staged = null;
        try
        {
            LobSource<byte> value = old is null ? data : new SplicedSource(old, splice, data, description);
            byte[]? whole = byHandle ? null : await LoadAsync(value, text is not null, session.Context, io).ConfigureAwait(false);

            // The UPDATE destroys the old bytes that the new value is made of.
            if (byHandle && old is not null)
            {
                staged = new StagedSource(await session.Context.StageAsync(value, long.MaxValue, io).ConfigureAwait(false));
                value = staged;
            }

            session.Views.Release(idleOnly: false);
            Update(whole, splice.NewLength, io);
            if (byHandle)
                await BlobHandle.FillAsync(session.Database, cell.Table, cell.Column, cell.RowId, value, io).ConfigureAwait(false);
        }
        finally
        {
            old?.Release();
            staged?.Dispose();
        }
    }

    private void Update(byte[]? whole, long length, IoMode io)
    {
        int index = row.Values.Length + 1;
        string value = FormattableString.Invariant($"?{index}");
        if (whole is null && text is not null)
            value = $"CAST({value} AS TEXT)";
        using SqliteRun run = session.Database.Start($"UPDATE {cell.Table.Quoted} SET {cell.Column.Quoted} = {value} WHERE {row.Condition}", io, row.Values);
        if (whole is null)
            run.Statement.BindZeros(index, length);
        else
            run.Statement.BindBytes(index, whole, text);
        bool changed = false;
        session.RowIds.BeginOwnUpdate(cell.Table, cell.RowId);
        try
        {
            changed = !run.Step() && session.Database.Changes == 1;
        }
        finally
        {
            session.RowIds.EndOwnUpdate(changed);
        }

        if (!changed)
            throw new LobDriverException(LobErrorCode.ConstraintViolation, $"A trigger or conflict clause ignored the write to {description}.");
    }

    private sealed class SplicedSource(SqliteView old, LobSplice splice, LobSource<byte> data, string description) : LobSource<byte>
    {
        private long _done;

        public override long? Length => splice.NewLength;

        public override async ValueTask<int> ReadAsync(Memory<byte> buffer, IoMode io)
        {
            int total = (int)Math.Min(buffer.Length, splice.NewLength - _done);
            int before = (int)Math.Clamp(splice.Offset - _done, 0, total);
            int inside = (int)Math.Clamp(splice.Offset + splice.Inserted - _done - before, 0, total - before);
            ReadOld(_done, buffer.Span[..before]);
            if (inside > 0)
                await data.ReadAsync(buffer.Slice(before, inside), io).ConfigureAwait(false);
            ReadOld(_done + before + inside - splice.Inserted + splice.Removed, buffer.Span[(before + inside)..total]);
            _done += total;
            return total;
        }

        private void ReadOld(long offset, Span<byte> target)
        {
            if (!target.IsEmpty && !old.TryRead(offset, target))
                throw StorageErrors.ValueChanged(description);
        }
    }
}
