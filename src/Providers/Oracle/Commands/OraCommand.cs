using System.Data;
using Oracle.ManagedDataAccess.Types;

namespace LobDriver.Oracle;

internal sealed class OraCommand(OraWire wire, OraCatalog catalog, RefCursors cursors, SqlStatement sql) : ProviderCommand
{
    private readonly string _text = sql.ToNative(":p");

    private bool IsQuery => sql.Effect == SqlEffect.Reads || sql.Text.StartsWith('(') || sql.Text.StartsWith("with", StringComparison.OrdinalIgnoreCase);

    private string Text => field ??= ReturningBlock.For(_text) ?? _text;

    public override async ValueTask<StatementShape> DescribeAsync(IoMode io)
    {
        // Oracle gives parameters no types, but one that goes straight into a column has that column's.
        var binding = new Binding(wire, catalog, sql);
        List<string> types = [];
        for (int i = 0; i < sql.ParameterCount; i++)
            types.Add((await binding.TargetAsync(i, io).ConfigureAwait(false))?.TypeName ?? "");
        if (!IsQuery)
            return new StatementShape(types, []);

        using OracleCommand command = wire.Command(_text, types.Select((_, i) => new Bind(OracleDbType.Varchar2, null).ToParameter(Binding.NameOf(i))));
        OraRowReader reader = await OraRowReader.OverAsync(await wire.OpenAsync(command, CommandBehavior.SchemaOnly, io).ConfigureAwait(false), null, null, io).ConfigureAwait(false);
        await reader.CloseAsync(io).ConfigureAwait(false);
        return new StatementShape(types, reader.Columns);
    }

    public override async ValueTask<long> ExecuteAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        RowReader reader = (await QueryAsync(parameters, [], io).ConfigureAwait(false))!;
        try
        {
            while (IsQuery && await reader.ReadAsync(io).ConfigureAwait(false))
            {
            }
        }
        finally
        {
            await reader.CloseAsync(io.Uncancellable).ConfigureAwait(false);
        }

        return reader.RowsChanged;
    }

    public override async ValueTask<RowReader?> QueryAsync(ReadOnlyMemory<SqlValue> parameters, IReadOnlyList<TableInfo> assumedTables, IoMode io)
    {
        if (RefCursors.IsQuery(_text))
            return await RefCursors.ReadAsync(cursors.Take(_text), io).ConfigureAwait(false);
        foreach (TableInfo table in assumedTables)
        {
            if (!await catalog.IsCurrentAsync((OraTable)table, io).ConfigureAwait(false))
                return null;
        }

        cursors.Close(this);
        var binding = new Binding(wire, catalog, sql);
        OracleCommand command = wire.Command(Text);
        try
        {
            command.CommandTimeout = HasTimeLimit ? 0 : command.CommandTimeout;
            for (int i = 0; i < parameters.Length; i++)
                command.Parameters.Add(await binding.BindAsync(i, parameters.Span[i], io).ConfigureAwait(false));
            return IsQuery
                ? await OraRowReader.OverAsync(await wire.OpenAsync(command, default, io).ConfigureAwait(false), command, EndAsync, io).ConfigureAwait(false)
                : await ChangeAsync(command, parameters, EndAsync, io).ConfigureAwait(false);
        }
        catch
        {
            await EndAsync(io.Uncancellable).ConfigureAwait(false);
            throw;
        }

        async ValueTask EndAsync(IoMode mode)
        {
            using (command)
                await binding.Lobs.FreeAsync(mode).ConfigureAwait(false);
        }
    }

    protected override void Dispose(bool disposing)
    {
        cursors.Close(this);
        base.Dispose(disposing);
    }

    private async ValueTask<RowReader> ChangeAsync(OracleCommand command, ReadOnlyMemory<SqlValue> parameters, Func<IoMode, ValueTask> end, IoMode io)
    {
        if (Text != _text)
            return await ReturnRowsAsync(command, end, io).ConfigureAwait(false);
        int changed = await wire.ExecuteAsync(command, io).ConfigureAwait(false);
        List<(ResultColumn, SqlValue)> outputs = [];
        for (int i = 0; i < parameters.Length; i++)
        {
            if (parameters.Span[i].Reference is not RoutineArgument { Direction: not ParameterDirection.Input } argument)
                continue;
            object value = command.Parameters[i].Value;
            outputs.Add((
                new ResultColumn(Binding.NameOf(i), argument.TypeName),
                value is OracleRefCursor { IsNull: false } cursor ? SqlValue.FromObject(cursors.Keep(cursor, this)) : OraValues.Take(value, command.Parameters[i].OracleDbType)));
        }

        await end(io.Uncancellable).ConfigureAwait(false);
        return new OutputRow(outputs, sql.Effect == SqlEffect.Changes ? Math.Max(changed, 0) : 0);
    }

    // ODP.NET's manual asks for a transaction around RETURNING. The driver reads such rows at once.
    private async ValueTask<RowReader> ReturnRowsAsync(OracleCommand command, Func<IoMode, ValueTask> end, IoMode io)
    {
        OracleParameter count = command.Parameters.Add(Bind.Output(ReturningBlock.Count, OracleDbType.Decimal));
        OracleParameter rows = command.Parameters.Add(Bind.Output(ReturningBlock.Rows, OracleDbType.RefCursor));
        WriteScope scope = await OraScope.BeginAsync(wire, io).ConfigureAwait(false);
        try
        {
            await wire.ExecuteAsync(command, io).ConfigureAwait(false);
            OraRowReader returned = await RefCursors.ReadAsync(rows.Value, io, CommitAsync).ConfigureAwait(false);
            returned.SetRowsChanged(((OracleDecimal)count.Value).ToInt64());
            return returned;
        }
        catch
        {
            await scope.RollbackAsync(io.Uncancellable).ConfigureAwait(false);
            throw;
        }

        async ValueTask CommitAsync(IoMode mode)
        {
            try
            {
                await end(mode).ConfigureAwait(false);
                await scope.CommitAsync(mode).ConfigureAwait(false);
            }
            catch
            {
                await scope.RollbackAsync(mode).ConfigureAwait(false);
                throw;
            }
        }
    }

    private sealed class OutputRow : RowReader
    {
        private readonly List<(ResultColumn Column, SqlValue Value)> _outputs;
        private bool _isRead;

        public OutputRow(List<(ResultColumn Column, SqlValue Value)> outputs, long changed)
        {
            _outputs = outputs;
            Columns = outputs.ConvertAll(output => output.Column);
            RowsChanged = changed;
        }

        public override IReadOnlyList<ResultColumn> Columns { get; }

        public override ValueTask<bool> ReadAsync(IoMode io)
        {
            bool hasRow = _outputs.Count > 0 && !_isRead;
            _isRead = true;
            return new(hasRow);
        }

        public override SqlValue GetValue(int ordinal) => OraValues.Copy(_outputs[ordinal].Value);

        public override ValueTask CloseAsync(IoMode io) => default;
    }
}
