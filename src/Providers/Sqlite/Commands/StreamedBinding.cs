using System.Text;
using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>
/// Binds large values for one execution. Where the SQL proves the column and nothing observes it, the statement
/// stores zeros and a handle fills them, in constant memory. Anywhere else the value is bound whole.
/// </summary>
internal sealed class StreamedBinding(SessionState session, SqlStatement sql, SqliteStatement statement)
{
    private readonly List<Input> _inputs = [];
    private SqliteTable? _table;

    public async ValueTask<(bool HasRow, WriteScope? Scope)> StartAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        try
        {
            for (int i = 0; i < parameters.Length; i++)
            {
                if (parameters.Span[i].Reference is LobInput input)
                    _inputs.Add(await OpenAsync(i, input, io).ConfigureAwait(false));
            }

            SqlWrite? write = _inputs.Exists(input => input.MayStream) ? SqlWrite.Parse(sql) : null;
            if (write is not null && await TryStreamAsync(write, io).ConfigureAwait(false) is { } started)
                return started;
            await BindAsync(streaming: false, io).ConfigureAwait(false);
            return (statement.Step(io), null);
        }
        finally
        {
            foreach (Input input in _inputs)
                (input.Source as StagedSource)?.Dispose();
        }
    }

    private async ValueTask<Input> OpenAsync(int parameter, LobInput input, IoMode io)
    {
        LobSource<byte> source = await input.OpenAsync(Encoding.UTF8, allowNul: true, io).ConfigureAwait(false);
        int limit = session.Database.MaxLength;
        if (source.Length > limit)
            throw StorageErrors.TooLarge("a SQLite value", limit);
        if (source.Length is null or <= ValueRewrite.SmallValue || source.ReadsDatabase)
            source = new StagedSource(await session.Context.StageAsync(source, limit, io).ConfigureAwait(false));
        return new Input(parameter, source, input.IsText);
    }

    private async ValueTask<(bool, WriteScope?)?> TryStreamAsync(SqlWrite write, IoMode io)
    {
        var scope = new SqliteScope(session, io);
        try
        {
            if (FindTargets(write, io))
            {
                await BindAsync(streaming: true, io).ConfigureAwait(false);
                (bool hasRow, List<long>? rowIds) = sql.CountMentions("update") == 0 ? StepInsert(io) : StepUpdate(io);
                if (rowIds is not null)
                {
                    foreach (Input input in _inputs.Where(input => input.Target is not null))
                        await FillAsync(input, rowIds, io).ConfigureAwait(false);
                    return (hasRow, scope);
                }
            }
        }
        catch
        {
            statement.Reset();
            await scope.RollbackAsync(io.Uncancellable).ConfigureAwait(false);
            throw;
        }

        statement.Rewind();
        await scope.RollbackAsync(io.Uncancellable).ConfigureAwait(false);
        return null;
    }

    private bool FindTargets(SqlWrite write, IoMode io)
    {
        _table = session.Catalog.Describe(write.Table, io);
        string[] names = [.. _table?.Columns.Select(column => column.Name) ?? []];
        foreach (Input input in _inputs.Where(input => input.MayStream))
        {
            if (write.SoleTarget(input.Parameter, names) is { } name && _table?.Find(name) is { } column && column.IsUnobserved(_table, session.Database, io))
                input.Target = column;
        }

        return _inputs.Exists(input => input.Target is not null);
    }

    private async ValueTask BindAsync(bool streaming, IoMode io)
    {
        foreach (Input input in _inputs)
        {
            if (streaming && input.Target is not null)
            {
                statement.BindZeros(input.Parameter + 1, input.Source.Length!.Value);
            }
            else if (!input.IsBound)
            {
                byte[] whole = await ValueRewrite.LoadAsync(input.Source, input.IsText, session.Context, io).ConfigureAwait(false);
                statement.BindBytes(input.Parameter + 1, whole, input.IsText ? Encoding.UTF8 : null);
                input.IsBound = true;
            }
        }

        // Reading the sources may have opened views, which the statement is about to outdate.
        if (sql.Effect != SqlEffect.Reads)
            session.Views.Release(idleOnly: false);
    }

    // An insert that has a target is of one row.
    private (bool HasRow, List<long>? RowIds) StepInsert(IoMode io)
    {
        int before = session.Database.TotalChanges;
        bool hasRow = statement.Step(io);
        bool isInserted = hasRow || session.Database.ChangesSince(before) == 1;
        return (hasRow, isInserted ? [session.Database.LastRowId] : []);
    }

    /// <summary>Gives no rowids unless they are provably those of the statement itself. RETURNING would tell them, but loads each old value.</summary>
    private (bool HasRow, List<long>? RowIds) StepUpdate(IoMode io)
    {
        int before = session.Database.TotalChanges;
        using var written = new WrittenRows(session.Hook, [_table!], countsUpdates: true);
        bool hasRow = statement.Step(io);
        List<long> rowIds = written.Of(_table!);
        if (!hasRow)
            return (hasRow, rowIds.Count == session.Database.ChangesSince(before) ? rowIds : null);

        // Until a statement ends, SQLite has counted only the rows that its triggers and foreign keys changed.
        bool isAlone = session.Database.TotalChanges == before;
        return (hasRow, rowIds.Count == 1 || (rowIds.Count > 1 && isAlone) ? rowIds : null);
    }

    private async ValueTask FillAsync(Input input, List<long> rowIds, IoMode io)
    {
        if (rowIds.Count > 1 && input.Source is not StagedSource)
            input.Source = new StagedSource(await session.Context.StageAsync(input.Source, long.MaxValue, io).ConfigureAwait(false));
        foreach (long rowId in rowIds)
        {
            (input.Source as StagedSource)?.Rewind();
            await BlobHandle.FillAsync(session.Database, _table!, input.Target!, rowId, input.Source, io).ConfigureAwait(false);
        }

        session.Database.UncountedChanges++;
    }

    private sealed class Input(int parameter, LobSource<byte> source, bool isText)
    {
        public int Parameter => parameter;

        public LobSource<byte> Source { get; set; } = source;

        public bool IsText => isText;

        // SQLite has no text form of zeroblob that stays out of memory.
        public bool MayStream => !isText && Source.Length > ValueRewrite.SmallValue;

        public SqliteColumn? Target { get; set; }

        public bool IsBound { get; set; }
    }
}
