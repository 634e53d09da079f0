using System.Data.Common;
using LobDriver.Providers;
using Microsoft.Data.Sqlite;

namespace LobDriver.Conformance.Runners;

/// <summary>SQLite, with a defect in every storage.</summary>
internal sealed class BrokenFixture(Defect defect) : SqliteFixture
{
    protected override LobConnection Wrap(SqliteConnection connection, LobOptions? options) => new(connection, new Provider(defect), options);

    private sealed class Provider(Defect defect) : LobProvider
    {
        private readonly LobProvider inner = (LobProvider)Activator.CreateInstance(Type.GetType("LobDriver.Sqlite.SqliteProvider, LobDriver.Sqlite", throwOnError: true)!)!;

        public override SqlSyntax Syntax => inner.Syntax;

        public override LobCapabilities Capabilities => LobCapabilities.Locators | LobCapabilities.Savepoints;

        public override AdoTraits Traits => inner.Traits;

        public override ProviderSession CreateSession(DbConnection connection, ProviderContext context) => new Session(inner.CreateSession(connection, context), context, defect);

        public override Exception? Translate(Exception exception) => inner.Translate(exception);
    }

    private sealed class Session(ProviderSession inner, ProviderContext context, Defect defect) : ProviderSession
    {
        private readonly Dictionary<SqlName, SqlValue[]> firstRows = [];

        public override LobStorage? Locate(TableInfo table, ColumnInfo column, SqlValue[] identity, object? stamp, bool asText)
        {
            firstRows.TryAdd(table.QualifiedName, identity);
            return inner.Locate(table, column, defect == Defect.WrongRow ? firstRows[table.QualifiedName] : identity, stamp, asText) is { } storage
                ? new BrokenStorage(storage, context, defect)
                : null;
        }

        public override ProviderCommand CreateCommand(SqlStatement statement) => inner.CreateCommand(statement);

        public override ValueTask<TableInfo?> DescribeTableAsync(SqlName name, bool fresh, IoMode io) => inner.DescribeTableAsync(name, fresh, io);

        public override ValueTask<bool> IsInTransactionAsync(IoMode io) => inner.IsInTransactionAsync(io);

        public override ValueTask<WriteScope> BeginScopeAsync(IoMode io) => inner.BeginScopeAsync(io);

        public override ValueTask YieldAsync(SqlEffect effect, IoMode io) => inner.YieldAsync(effect, io);

        public override ValueTask CloseAsync(IoMode io) => inner.CloseAsync(io);
    }
}
