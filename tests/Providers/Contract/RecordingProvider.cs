using System.Data.Common;
using LobDriver.Extensibility;
using LobDriver.Providers;
using Npgsql;

namespace LobDriver.ProviderTests;

/// <summary>The PostgreSQL provider, with a record of what the driver hands to it.</summary>
internal sealed class RecordingProvider : LobProvider
{
    private readonly LobProvider _inner;

    public RecordingProvider()
    {
        using LobConnection any = new NpgsqlConnection().WithLobs();
        _inner = any.GetProvider();
    }

    /// <summary>The statement of the latest command.</summary>
    public SqlStatement? Statement { get; private set; }

    /// <summary>The descriptions of the latest session.</summary>
    public TableCache? Tables { get; private set; }

    public override SqlSyntax Syntax => _inner.Syntax;

    public override LobCapabilities Capabilities => _inner.Capabilities & ~LobCapabilities.ChunkedLobs;

    public override string? IdentifyLogin(DbConnection connection) => _inner.IdentifyLogin(connection);

    public override ProviderSession CreateSession(DbConnection connection, ProviderContext context)
    {
        Tables = context.Tables;
        return new Session(this, _inner.CreateSession(connection, context));
    }

    public override Exception? Translate(Exception exception) => _inner.Translate(exception);

    private sealed class Session(RecordingProvider provider, ProviderSession inner) : ProviderSession
    {
        public override ProviderCommand CreateCommand(SqlStatement statement)
        {
            provider.Statement = statement;
            return inner.CreateCommand(statement);
        }

        public override ValueTask<TableInfo?> DescribeTableAsync(SqlName name, bool fresh, IoMode io) => inner.DescribeTableAsync(name, fresh, io);

        public override LobStorage? Locate(TableInfo table, ColumnInfo column, SqlValue[] identity, object? stamp, bool asText) => inner.Locate(table, column, identity, stamp, asText);

        public override ValueTask<bool> IsInTransactionAsync(IoMode io) => inner.IsInTransactionAsync(io);

        public override ValueTask<WriteScope> BeginScopeAsync(IoMode io) => inner.BeginScopeAsync(io);

        public override ValueTask YieldAsync(SqlEffect effect, IoMode io) => inner.YieldAsync(effect, io);

        public override ValueTask CloseAsync(IoMode io) => inner.CloseAsync(io);
    }
}
