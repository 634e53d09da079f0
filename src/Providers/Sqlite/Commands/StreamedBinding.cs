using System.Text;
using LobDriver.Providers;
using SQLitePCL;

namespace LobDriver.Sqlite;

/// <summary>
/// Binds large values for one execution. Where the SQL proves the column and nothing observes it, the statement
/// stores zeros and a handle fills them, in constant memory. Anywhere else the value is bound whole.
/// </summary>
internal sealed class StreamedBinding(SqliteSession session, SqlStatement sql, SqliteStatement statement)
{
    private readonly List<Input> _inputs = [];
    private readonly List<long> _rowIds = [];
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

            if (_inputs.Exists(input => input.MayStream) && SqlWrite.Parse(sql) is { } write && await TryStreamAsync(write, io).ConfigureAwait(false) is { } started)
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
                int before = session.Database.TotalChanges;
                bool hasRow = StepRecordingRows(io);

                // A foreign key's action may have changed further rows of the table, which cannot be told from the statement's own.
                if (hasRow ? !HasForeignKeys(io) || _rowIds.Count == 1 : _rowIds.Count == session.Database.ChangesSince(before))
                {
                    foreach (Input input in _inputs.Where(input => input.Target is not null))
                        await FillAsync(input, io).ConfigureAwait(false);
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

    private bool HasForeignKeys(IoMode io)
    {
        using SqliteRun run = session.Database.Start("SELECT 1 FROM pragma_foreign_key_list(?1, ?2)", io, SqlValue.From(_table!.Name), SqlValue.From(_table.Schema));
        return run.Step();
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
                statement.BindBytes(input.Parameter + 1, await ValueRewrite.LoadAsync(input.Source, input.IsText, session.Context, io).ConfigureAwait(false), input.IsText ? Encoding.UTF8 : null);
                input.IsBound = true;
            }
        }

        // Reading the sources may have opened views, which the statement is about to outdate.
        if (sql.Effect != SqlEffect.Reads)
            session.Views.Release(idleOnly: false);
    }

    private bool StepRecordingRows(IoMode io)
    {
        session.Hook.Add(Record);
        try
        {
            return statement.Step(io);
        }
        finally
        {
            session.Hook.Remove(Record);
        }
    }

    private void Record(int operation, utf8z schema, string table, long rowId)
    {
        if (operation != raw.SQLITE_DELETE && table == _table!.Name && schema.utf8_to_string() == _table.Schema)
            _rowIds.Add(rowId);
    }

    private async ValueTask FillAsync(Input input, IoMode io)
    {
        if (_rowIds.Count > 1 && input.Source is not StagedSource)
            input.Source = new StagedSource(await session.Context.StageAsync(input.Source, long.MaxValue, io).ConfigureAwait(false));
        foreach (long rowId in _rowIds)
        {
            (input.Source as StagedSource)?.Rewind();
            await BlobHandle.WriteAsync(session.Database, _table!, input.Target!, rowId, 0, input.Source, io).ConfigureAwait(false);
        }

        session.UncountedChanges++;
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
