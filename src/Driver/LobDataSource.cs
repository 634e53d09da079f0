using System.Data.Common;
using LobDriver.Ado;
using LobDriver.Providers;
using Microsoft.Extensions.Logging;

namespace LobDriver;

/// <summary>The provider's data source, whose connections are <see cref="LobConnection"/>s. It is safe for any number of threads.</summary>
public sealed class LobDataSource : DbDataSource
{
    private readonly DbDataSource _inner;
    private readonly LobProvider? _provider;
    private readonly LobOptions? _options;

    /// <summary>Wraps a data source, and owns it from then on. With no provider given, the type of its connections chooses one.</summary>
    public LobDataSource(DbDataSource dataSource, LobProvider? provider = null, LobOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(dataSource);
        (_inner, _provider, _options) = (dataSource, provider, options?.Clone());
    }

    /// <inheritdoc/>
    public override string ConnectionString => _inner.ConnectionString;

    /// <summary>The <see cref="LobConnection.Logger"/> of each new connection.</summary>
    public ILogger? Logger { get; set; }

    /// <inheritdoc cref="DbDataSource.CreateConnection"/>
    public new LobConnection CreateConnection() => (LobConnection)base.CreateConnection();

    /// <inheritdoc cref="DbDataSource.OpenConnection"/>
    public new LobConnection OpenConnection() => (LobConnection)base.OpenConnection();

    /// <inheritdoc cref="DbDataSource.OpenConnectionAsync"/>
    public new async ValueTask<LobConnection> OpenConnectionAsync(CancellationToken cancellationToken = default) =>
        (LobConnection)await base.OpenConnectionAsync(cancellationToken).ConfigureAwait(false);

    /// <summary>Gives the provider's own data source.</summary>
    /// <exception cref="InvalidCastException">It is not a <typeparamref name="T"/>.</exception>
    public T Unwrap<T>()
        where T : class => AdoCalls.Unwrap<T>(_inner, this);

    /// <inheritdoc/>
    protected override DbConnection CreateDbConnection()
    {
        LobConnection connection = KnownProviders.Wrap(_inner.CreateConnection(), _provider, _options);
        connection.Logger = Logger;
        return connection;
    }

    /// <inheritdoc/>
    protected override void Dispose(bool disposing)
    {
        if (disposing)
            _inner.Dispose();
        base.Dispose(disposing);
    }

    /// <inheritdoc/>
    protected override async ValueTask DisposeAsyncCore()
    {
        await _inner.DisposeAsync().ConfigureAwait(false);
        await base.DisposeAsyncCore().ConfigureAwait(false);
    }
}
