using System.Data;
using System.Data.Common;
using LobDriver.Generic;
using LobDriver.Lobs;
using LobDriver.Parameters;

namespace LobDriver.Providers;

/// <summary>
/// A base for a command that runs as the ADO.NET provider's own <see cref="DbCommand"/>. It binds, cancels and counts.
/// As it stands, large values pass through memory whole.
/// </summary>
/// <param name="statement">The statement.</param>
/// <param name="context">What the driver gave the session.</param>
public abstract class AdoCommand(SqlStatement statement, ProviderContext context) : ProviderCommand
{
    // Some providers' readers do not count changed rows.
    private bool GivesNoRows =>
        statement.Tokens.Is(0, "insert", "update", "delete", "merge") && statement.Tokens.Find(0, "returning", "output") == statement.Tokens.Count;

    /// <inheritdoc/>
    public override async ValueTask<StatementShape> DescribeAsync(IoMode io)
    {
        string[] types = [.. Enumerable.Repeat("", statement.ParameterCount)];

        // Some providers run the statement even when asked only for its schema.
        if (statement.Effect != SqlEffect.Reads)
            return new StatementShape(types, []);
        RowReader reader = await OpenAsync(new SqlValue[statement.ParameterCount], CommandBehavior.SchemaOnly, io).ConfigureAwait(false);
        await reader.CloseAsync(io).ConfigureAwait(false);
        return new StatementShape(types, reader.Columns);
    }

    /// <inheritdoc/>
    public override async ValueTask<long> ExecuteAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        using DbCommand command = await BindAsync(parameters, io).ConfigureAwait(false);
        return await ChangeAsync(command, io).ConfigureAwait(false);
    }

    /// <inheritdoc/>
    public override async ValueTask<RowReader?> QueryAsync(ReadOnlyMemory<SqlValue> parameters, IReadOnlyList<TableInfo> assumedTables, IoMode io)
    {
        if (!GivesNoRows)
            return await OpenAsync(parameters, CommandBehavior.Default, io).ConfigureAwait(false);
        using DbCommand command = await BindAsync(parameters, io).ConfigureAwait(false);
        long changed = await ChangeAsync(command, io).ConfigureAwait(false);
        return new NoRows(changed, GetInsertedKeys(command, changed));
    }

    /// <summary>Creates the command for one execution, in the current transaction. Its text is a form of <see cref="SqlStatement.ToNative(string)"/>.</summary>
    protected abstract DbCommand CreateCommand();

    /// <summary>Gives the name of the parameter for a 1-based placeholder, or null if placeholders go by position.</summary>
    protected virtual string? NameOf(int number) => null;

    /// <summary>Gives what a parameter takes for a large value. By default that is all of it, as an array or a string.</summary>
    protected virtual ValueTask<object> OpenInputAsync(LobInput input, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(input);
        return WholeValues.LoadAsync(input, context, io);
    }

    /// <summary>Gives <see cref="RowReader.InsertedKeys"/> for a command that has just run, and changed this many rows.</summary>
    protected virtual IReadOnlyList<long> GetInsertedKeys(DbCommand command, long rowsChanged) => [];

    /// <summary>Gives the rows of a command that is running. They own the command and its reader.</summary>
    protected virtual RowReader CreateReader(DbCommand command, DbDataReader reader) => new PlainRows(statement, command, reader);

    private static void RefuseNul(object? value, int number)
    {
        // Some providers cut text off there without a word.
        string? text = value as string ?? (value as TypedValue)?.Text;
        if (text?.IndexOf('\0', StringComparison.Ordinal) is >= 0 and int nul)
            throw TextErrors.Nul(nul, FormattableString.Invariant($" of parameter {number}"));
    }

    private async ValueTask<long> ChangeAsync(DbCommand command, IoMode io)
    {
        int changed = await Cancellation.RunAsync<int>(command, () => io.IsAsync ? new(command.ExecuteNonQueryAsync(io.CancellationToken)) : new(command.ExecuteNonQuery()), io).ConfigureAwait(false);
        return statement.Effect == SqlEffect.Changes ? Math.Max(changed, 0) : 0;
    }

    private async ValueTask<RowReader> OpenAsync(ReadOnlyMemory<SqlValue> parameters, CommandBehavior behavior, IoMode io)
    {
        DbCommand command = await BindAsync(parameters, io).ConfigureAwait(false);
        try
        {
            DbDataReader reader = await Cancellation.RunAsync<DbDataReader>(
                command,
                () => io.IsAsync ? new(command.ExecuteReaderAsync(behavior, io.CancellationToken)) : new(command.ExecuteReader(behavior)),
                io).ConfigureAwait(false);
            return CreateReader(command, reader);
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
            SqlValue value = parameters.Span[i];
            values[i] = value.Reference is LobInput input ? await OpenInputAsync(input, io).ConfigureAwait(false) : value.ToObject();
            RefuseNul(values[i], i + 1);
        }

        DbCommand command = CreateCommand();
        if (HasTimeLimit)
            command.CommandTimeout = 0;
        for (int i = 0; i < values.Length; i++)
            AddParameter(command, i + 1, values[i]);
        return command;
    }

    private void AddParameter(DbCommand command, int number, object? value)
    {
        DbParameter parameter = command.CreateParameter();
        if (NameOf(number) is { } name)
            parameter.ParameterName = name;
        parameter.Value = (value is TypedValue typed ? typed.Text : value) ?? DBNull.Value;
        if (value is TypedValue { Text: null, Type: not DbType.Object and var type })
            parameter.DbType = type;
        command.Parameters.Add(parameter);
    }

    private sealed class PlainRows(SqlStatement statement, DbCommand command, DbDataReader reader) : AdoRowReader(statement, command, reader);

    private sealed class NoRows : RowReader
    {
        public NoRows(long changed, IReadOnlyList<long> insertedKeys)
        {
            RowsChanged = changed;
            InsertedKeys = insertedKeys;
        }

        public override IReadOnlyList<ResultColumn> Columns => [];

        public override IReadOnlyList<long> InsertedKeys { get; }

        public override ValueTask<bool> ReadAsync(IoMode io) => default;

        public override SqlValue GetValue(int ordinal) => throw new ArgumentOutOfRangeException(nameof(ordinal));

        public override ValueTask CloseAsync(IoMode io) => default;
    }
}
