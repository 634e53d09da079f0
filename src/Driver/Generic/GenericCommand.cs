using System.Collections;
using System.Data;
using System.Data.Common;
using System.Globalization;
using System.Numerics;
using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Rows;
using LobDriver.Statements;

namespace LobDriver.Generic;

internal sealed class GenericCommand(GenericSession session, SqlStatement sql) : ProviderCommand
{
    private const int CancelPeriod = 50;

    // Some providers' readers do not count changed rows.
    private readonly bool _givesNoRows = sql.Tokens.Is(0, "insert", "update", "delete", "merge") && sql.Tokens.Find(0, "returning", "output") == sql.Tokens.Count;

    public override async ValueTask<StatementShape> DescribeAsync(IoMode io)
    {
        string[] types = [.. Enumerable.Repeat("", sql.ParameterCount)];

        // Some providers run the statement even when asked only for its schema.
        if (sql.Effect != SqlEffect.Reads)
            return new StatementShape(types, []);
        RowReader reader = await OpenAsync(new SqlValue[sql.ParameterCount], CommandBehavior.SchemaOnly, io).ConfigureAwait(false);
        await reader.CloseAsync(io).ConfigureAwait(false);
        return new StatementShape(types, reader.Columns);
    }

    public override async ValueTask<long> ExecuteAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        using DbCommand command = await BindAsync(parameters, io).ConfigureAwait(false);
        int changed = await RunAsync<int>(command, () => io.IsAsync ? new(command.ExecuteNonQueryAsync(io.CancellationToken)) : new(command.ExecuteNonQuery()), io).ConfigureAwait(false);
        return sql.Effect == SqlEffect.Changes ? Math.Max(changed, 0) : 0;
    }

    public override async ValueTask<RowReader?> QueryAsync(ReadOnlyMemory<SqlValue> parameters, IReadOnlyList<TableInfo> assumedTables, IoMode io) =>
        _givesNoRows ? new NoRows(await ExecuteAsync(parameters, io).ConfigureAwait(false)) : await OpenAsync(parameters, CommandBehavior.Default, io).ConfigureAwait(false);

    private static async ValueTask<T> RunAsync<T>(DbCommand command, Func<ValueTask<T>> run, IoMode io)
    {
        io.ThrowIfCancelled();

        // A provider ignores a request that comes before the statement has started, so it is repeated.
        var requests = new Timer(static state => TryCancel((DbCommand)state!), command, Timeout.Infinite, Timeout.Infinite);
        CancellationTokenRegistration stop = io.CancellationToken.UnsafeRegister(static state => ((Timer)state!).Change(0, CancelPeriod), requests);
        try
        {
            return await run().ConfigureAwait(false);
        }
        catch (DbException stopped) when (io.CancellationToken.IsCancellationRequested)
        {
            throw new OperationCanceledException("The statement was cancelled.", stopped, io.CancellationToken);
        }
        finally
        {
            // A late request must not hit the next statement.
            stop.Dispose();
            ValueTask ended = requests.DisposeAsync();
            if (io.IsAsync)
                await ended.ConfigureAwait(false);
            else
                ended.AsTask().GetAwaiter().GetResult();
        }
    }

    private static void TryCancel(DbCommand command)
    {
        try
        {
            command.Cancel();
        }
        catch (Exception exception) when (exception is NotSupportedException or DbException or InvalidOperationException)
        {
            // The statement then runs to its end.
        }
    }

    private async ValueTask<RowReader> OpenAsync(ReadOnlyMemory<SqlValue> parameters, CommandBehavior behavior, IoMode io)
    {
        DbCommand command = await BindAsync(parameters, io).ConfigureAwait(false);
        try
        {
            DbDataReader reader = await RunAsync<DbDataReader>(
                command, () => io.IsAsync ? new(command.ExecuteReaderAsync(behavior, io.CancellationToken)) : new(command.ExecuteReader(behavior)), io).ConfigureAwait(false);
            return new Rows(command, reader, sql.Effect == SqlEffect.Changes);
        }
        catch
        {
            command.Dispose();
            throw;
        }
    }

    private async ValueTask<DbCommand> BindAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        var values = new object?[parameters.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = parameters.Span[i].Reference is LobInput input ? await WholeValues.LoadAsync(input, session.Context, io).ConfigureAwait(false) : parameters.Span[i].ToObject();

            // Some providers cut text off there without a word.
            if ((values[i] as string ?? (values[i] as TypedValue)?.Text)?.IndexOf('\0', StringComparison.Ordinal) is >= 0 and int nul)
                throw TextErrors.Nul(nul, FormattableString.Invariant($" of parameter {i + 1}"));
        }

        string prefix = values.Length == 0 ? "?" : session.PlaceholderPrefix;
        DbCommand command = session.NewCommand(prefix == "?" ? sql.ToNative(_ => "?") : sql.ToNative(prefix + "p"));
        if (HasTimeLimit)
            command.CommandTimeout = 0;
        foreach ((int i, object? value) in values.Index())
        {
            DbParameter parameter = command.CreateParameter();
            if (prefix != "?")
                parameter.ParameterName = FormattableString.Invariant($"p{i + 1}");
            parameter.Value = (value is TypedValue typed ? typed.Text : value) ?? DBNull.Value;
            if (value is TypedValue { Text: null, Type: not DbType.Object and var type })
                parameter.DbType = type;
            command.Parameters.Add(parameter);
        }

        return command;
    }

    private sealed class NoRows : RowReader
    {
        public NoRows(long changed) => RowsChanged = changed;

        public override IReadOnlyList<ResultColumn> Columns => [];

        public override ValueTask<bool> ReadAsync(IoMode io) => default;

        public override SqlValue GetValue(int ordinal) => throw new ArgumentOutOfRangeException(nameof(ordinal));

        public override ValueTask CloseAsync(IoMode io) => default;
    }

    /// <summary>Takes each row whole, since some providers give a column only once.</summary>
    private sealed class Rows(DbCommand command, DbDataReader rows, bool changesData) : DataReaderRows(rows)
    {
        private readonly SqlValue[] _row = new SqlValue[rows.FieldCount];
        private long _count;

        public override async ValueTask<bool> ReadAsync(IoMode io)
        {
            if (!await base.ReadAsync(io).ConfigureAwait(false))
                return false;
            for (int i = 0; i < _row.Length; i++)
                _row[i] = Neutral(base.GetValue(i));
            _count++;
            return true;
        }

        public override SqlValue GetValue(int ordinal) => _row[ordinal].Reference is Array shared ? SqlValue.FromObject(shared.Clone()) : _row[ordinal];

        public override async ValueTask CloseAsync(IoMode io)
        {
            using (command)
            {
                await io.DisposeAsync(Reader).ConfigureAwait(false);
                RowsChanged = !changesData ? 0 : Reader.RecordsAffected >= 0 ? Reader.RecordsAffected : _count;
            }
        }

        private static SqlValue Neutral(SqlValue value) => value.Reference switch
        {
            uint number => SqlValue.From<long>(number),
            BigInteger number => number >= long.MinValue && number <= long.MaxValue ? SqlValue.From((long)number) : SqlValue.From(number.ToString(CultureInfo.InvariantCulture)),
            IList list and not Array => SqlValue.FromObject(list.Cast<object?>().ToArray()),
            _ => value,
        };
    }
}
