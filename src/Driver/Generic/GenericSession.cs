using System.Data;
using System.Data.Common;
using LobDriver.Providers;

namespace LobDriver.Generic;

internal sealed class GenericSession(DbConnection connection, GenericProvider provider, ProviderContext context) : ProviderSession
{
    private static readonly HashSet<string> Aggregates = new(["count", "sum", "avg", "min", "max", "total", "group_concat"], StringComparer.OrdinalIgnoreCase);

    private DbTransaction? _ownTransaction;

    public ProviderContext Context => context;

    public SqlSyntax Syntax => provider.Syntax;

    /// <summary>What starts a placeholder's name, or <c>?</c> if placeholders have none.</summary>
    public string PlaceholderPrefix => field ??= provider.PlaceholderPrefix ?? AskPlaceholderPrefix();

    public DbCommand NewCommand(string sql)
    {
        DbCommand command = connection.CreateCommand();
        command.CommandText = sql;
        command.Transaction = context.Transaction ?? _ownTransaction ?? command.Transaction;
        return command;
    }

    public override ProviderCommand CreateCommand(SqlStatement statement) => new GenericCommand(this, statement);

    public override async ValueTask<TableInfo?> DescribeTableAsync(SqlName name, bool fresh, IoMode io) => await GenericTable.DescribeAsync(this, name, io).ConfigureAwait(false);

    public override RowHandle? OpenRow(TableInfo table, SqlValue[] identity, object? stamp) => Array.Exists(identity, part => part.IsNull) ? null : new KeyedRow(table, identity);

    public override bool IsAggregate(string functionName, int argumentCount) => Aggregates.Contains(functionName);

    public override ValueTask<bool> IsInTransactionAsync(IoMode io) => new(connection.State == ConnectionState.Open && context.Transaction?.Connection is not null);

    public override async ValueTask<WriteScope> BeginScopeAsync(IoMode io)
    {
        if (context.Transaction is not null || _ownTransaction is not null || System.Transactions.Transaction.Current is not null)
            return new Scope(this, null);
        _ownTransaction = io.IsAsync ? await connection.BeginTransactionAsync(io.CancellationToken).ConfigureAwait(false) : connection.BeginTransaction();
        return new Scope(this, _ownTransaction);
    }

    private string AskPlaceholderPrefix()
    {
        try
        {
            using DataTable facts = connection.GetSchema(DbMetaDataCollectionNames.DataSourceInformation);
            string? Fact(string name) => facts.Rows.Count > 0 && facts.Columns.Contains(name) ? facts.Rows[0][name] as string : null;

            // Where the format is bare, the mark is part of the name, and the pattern shows it.
            return (Fact(DbMetaDataColumnNames.ParameterMarkerFormat) is "{0}" ? Fact(DbMetaDataColumnNames.ParameterMarkerPattern) : Fact(DbMetaDataColumnNames.ParameterMarkerFormat))
                is [('@' or ':') and var mark, ..] ? mark.ToString() : "?";
        }
        catch (Exception exception) when (exception is NotSupportedException or ArgumentException)
        {
            return "?";
        }
    }

    /// <summary>A transaction of its own, or nothing inside another: savepoints cannot be counted on.</summary>
    private sealed class Scope(GenericSession session, DbTransaction? own) : WriteScope
    {
        public override async ValueTask CommitAsync(IoMode io)
        {
            if (own is not null && io.IsAsync)
                await own.CommitAsync(io.CancellationToken).ConfigureAwait(false);
            else
                own?.Commit();
            await RollbackAsync(io).ConfigureAwait(false);
        }

        public override ValueTask RollbackAsync(IoMode io)
        {
            if (own is not null)
                session._ownTransaction = null;
            return io.DisposeAsync(own);
        }
    }

    private sealed class KeyedRow(TableInfo table, SqlValue[] identity) : RowHandle
    {
        public override string LockClause => "";

        public override string Condition(string qualifier, ICollection<SqlValue> values)
        {
            Array.ForEach(identity, values.Add);
            return string.Join(" AND ", table.Identity.Select(part => $"{part.Select(qualifier)} = ?"));
        }
    }
}
