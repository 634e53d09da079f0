using System.Data;
using System.Data.Common;
using LobDriver.Lobs;
using LobDriver.Providers;
using Microsoft.Extensions.Logging;

namespace LobDriver.Session;

/// <summary>The provider's connection, open or closed, and the session that each opening gives it.</summary>
/// <param name="outer">The connection as the caller knows it.</param>
/// <param name="inner">The provider's connection.</param>
/// <param name="provider">Its adapter.</param>
/// <param name="options">The settings, which no one changes any more.</param>
/// <param name="createChunkEngine">Gives a new session its chunk engine.</param>
internal sealed class WrappedConnection(DbConnection outer, DbConnection inner, LobProvider provider, LobOptions options, Func<ConnectionSession, IChunkEngine> createChunkEngine)
{
    private ConnectionSession? _session;

    public DbConnection Outer => outer;

    public DbConnection Inner => inner;

    public LobProvider Provider => provider;

    public LobOptions Options => options;

    public CallGate Gate { get; } = new();

    public ILogger? Logger { get; set; }

    /// <summary>The transaction that the caller began last, as the caller knows it.</summary>
    public DbTransaction? Transaction { get; set; }

    /// <summary>The session, or null while the connection is closed.</summary>
    public ConnectionSession? OpenSession
    {
        get
        {
            // The caller may have opened the provider's connection itself.
            if (_session is null && inner.State.HasFlag(ConnectionState.Open))
                BeginSession(openedByDriver: false);
            return _session is { IsClosed: false } ? _session : null;
        }
    }

    public ConnectionSession Session => OpenSession ?? throw new InvalidOperationException("The connection is not open. Call Open first.");

    /// <summary>Gives null for a connection that is not the driver's.</summary>
    public static WrappedConnection? Of(DbConnection? connection) => (connection as IWrapsConnection)?.Wrapped;

    public async ValueTask OpenAsync(IoMode io)
    {
        if (_session is { IsClosed: true })
            await EndSessionAsync(io.Uncancellable).ConfigureAwait(false);
        if (io.IsAsync)
            await inner.OpenAsync(io.CancellationToken).ConfigureAwait(false);
        else
            inner.Open();
        if (_session is null)
            BeginSession(openedByDriver: true);
    }

    public async ValueTask CloseAsync(IoMode io)
    {
        await EndSessionAsync(io).ConfigureAwait(false);
        if (io.IsAsync)
            await inner.CloseAsync().ConfigureAwait(false);
        else
            inner.Close();
    }

    public async ValueTask EndSessionAsync(IoMode io)
    {
        if (_session is not { } session)
            return;
        using CallGate.Pass pass = Gate.Enter();
        _session = null;
        await session.CloseAsync(io).ConfigureAwait(false);
    }

    /// <summary>Notes that the provider's connection has closed or broken. In the middle of a call, freeing is left to the next Open, Close or Dispose.</summary>
    public void OnInnerClosed()
    {
        if (_session is not { } session)
            return;
        session.MarkClosed();
        if (!Gate.TryEnter(out CallGate.Pass pass))
            return;
        using (pass)
        {
            _session = null;
            IoMode.Result(session.CloseAsync(IoMode.Sync));
        }
    }

    private void BeginSession(bool openedByDriver) => _session = new ConnectionSession(this, openedByDriver, createChunkEngine);
}
