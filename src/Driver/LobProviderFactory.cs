using System.Data.Common;
using LobDriver.Ado;
using LobDriver.Providers;

namespace LobDriver;

/// <summary>The provider's factory, whose connections, commands and batches come wrapped.</summary>
/// <param name="inner">The factory.</param>
/// <param name="provider">Its adapter, or null to choose one by the connection's type.</param>
/// <param name="options">The settings of its connections.</param>
internal sealed class LobProviderFactory(DbProviderFactory inner, LobProvider? provider, LobOptions? options) : DbProviderFactory
{
    private readonly LobOptions? _options = options?.Clone();

    public override bool CanCreateBatch => inner.CanCreateBatch;

    public override bool CanCreateCommandBuilder => inner.CanCreateCommandBuilder;

    public override bool CanCreateDataAdapter => inner.CanCreateDataAdapter;

    public override bool CanCreateDataSourceEnumerator => inner.CanCreateDataSourceEnumerator;

    public override DbConnection? CreateConnection() => inner.CreateConnection() is { } connection ? KnownProviders.Wrap(connection, provider, _options) : null;

    public override DbDataSource CreateDataSource(string connectionString) => new LobDataSource(inner.CreateDataSource(connectionString), provider, _options);

    public override DbCommand? CreateCommand() => inner.CreateCommand() is { } command ? new LobCommand(command, null) : null;

    public override DbBatch CreateBatch() => new LobBatch(inner.CreateBatch(), null);

    public override DbBatchCommand CreateBatchCommand() => new LobBatchCommand(inner.CreateBatchCommand());

    public override DbParameter? CreateParameter() => inner.CreateParameter();

    public override DbConnectionStringBuilder? CreateConnectionStringBuilder() => inner.CreateConnectionStringBuilder();

    public override DbCommandBuilder? CreateCommandBuilder() => inner.CreateCommandBuilder();

    public override DbDataAdapter? CreateDataAdapter() => inner.CreateDataAdapter();

    public override DbDataSourceEnumerator? CreateDataSourceEnumerator() => inner.CreateDataSourceEnumerator();
}
