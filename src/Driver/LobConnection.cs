using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using LobDriver.Ado;
using LobDriver.Cursors;
using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Session;
using LobDriver.Statements;

namespace LobDriver;

/// <summary>
/// A connection with LOB locators and JDBC-style statements. It is a <see cref="DbConnection"/> too,
/// and both APIs share its one transaction. Make one with a provider's <c>WithLobs()</c>.
/// </summary>
/// <remarks>It and all its objects serve one caller at a time. Overlapping calls are refused.</remarks>
public sealed class LobConnection : DbConnection
{
    private readonly LobOptions _options;
    private ConnectionSession? _session;

    /// <summary>Wraps a connection, open or closed, and owns it from then on.</summary>
    public LobConnection(DbConnection connection, LobProvider provider, LobOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(connection);
        ArgumentNullException.ThrowIfNull(provider);
        Inner = connection;
        Provider = provider;
        _options = options?.Clone() ?? new LobOptions();
        connection.StateChange += OnInnerStateChange;
    }

    /// <summary>What the provider can do.</summary>
    public LobCapabilities Capabilities => Provider.Capabilities;

    /// <summary>Describes the database: its schemas, tables, columns and keys.</summary>
    public DatabaseMetaData MetaData => field ??= new DatabaseMetaData(this);

    /// <inheritdoc/>
    [AllowNull]
    public override string ConnectionString
    {
        get => Inner.ConnectionString;
        set => Inner.ConnectionString = value;
    }

    /// <inheritdoc/>
    public override int ConnectionTimeout => Inner.ConnectionTimeout;

    /// <inheritdoc/>
    public override string Database => Inner.Database;

    /// <inheritdoc/>
    public override string DataSource => Inner.DataSource;

    /// <inheritdoc/>
    public override string ServerVersion => Inner.ServerVersion;

    /// <inheritdoc/>
    public override ConnectionState State => Inner.State;

    internal DbConnection Inner { get; }

    internal LobProvider Provider { get; }

    internal CallGate Gate { get; } = new();

    /// <summary>The state of the open connection, or null while it is closed.</summary>
    internal ConnectionSession? OpenSession =>
        _session is { IsClosed: false } ? _session
        : _session is null && Inner.State.HasFlag(ConnectionState.Open) ? _session = new ConnectionSession(Inner, Provider, _options, Gate, openedByDriver: false)
        : null;

    internal ConnectionSession Session => OpenSession ?? throw new InvalidOperationException("The connection is not open. Call Open first.");

    /// <summary>Creates a statement for SQL without parameters.</summary>
    public Statement CreateStatement(
        ResultSetType type = ResultSetType.ForwardOnly,
        ResultSetConcurrency concurrency = ResultSetConcurrency.ReadOnly,
        ResultSetHoldability holdability = ResultSetHoldability.HoldOverCommit) => new(this, ResultOptions.Of(type, concurrency, holdability));

    /// <summary>Creates a statement in which <c>?</c> is a parameter and <c>??</c> a literal question mark. Nothing is sent yet.</summary>
    public PreparedStatement PrepareStatement(
        string sql,
        ResultSetType type = ResultSetType.ForwardOnly,
        ResultSetConcurrency concurrency = ResultSetConcurrency.ReadOnly,
        ResultSetHoldability holdability = ResultSetHoldability.HoldOverCommit) => new(this, sql, ResultOptions.Of(type, concurrency, holdability), null);

    /// <summary>Prepares an INSERT or UPDATE that can give the keys of the rows that it writes, through <see cref="StatementBase.GetGeneratedKeys"/>.</summary>
    public PreparedStatement PrepareStatement(string sql, bool returnGeneratedKeys) => new(this, sql, ResultOptions.Default, KeyRequest.Of(returnGeneratedKeys));

    /// <summary>Prepares an INSERT or UPDATE that gives these columns of the rows that it writes, through <see cref="StatementBase.GetGeneratedKeys"/>.</summary>
    public PreparedStatement PrepareStatement(string sql, IReadOnlyList<string> keyColumns) => new(this, sql, ResultOptions.Default, KeyRequest.Of(keyColumns));

    /// <summary>Prepares a call of a function or procedure, written <c>{call name(?, ?)}</c> or <c>{? = call name(?)}</c>.</summary>
    public CallableStatement PrepareCall(
        string sql,
        ResultSetType type = ResultSetType.ForwardOnly,
        ResultSetHoldability holdability = ResultSetHoldability.HoldOverCommit) => new(this, sql, ResultOptions.Of(type, default, holdability));

    /// <summary>Creates an empty temporary value, kept in memory and beyond <see cref="LobOptions.SpillThreshold"/> on disk.</summary>
    public Blob CreateBlob() => Blob.Over(Session, new TemporaryStorage(Session.Spills.Create()));

    /// <inheritdoc cref="CreateBlob"/>
    public Clob CreateClob() => Clob.Over(Session, new TemporaryStorage(Session.Spills.Create()));

    /// <summary>The same as <see cref="CreateClob"/>, since every Clob holds all of Unicode.</summary>
    public Clob CreateNClob() => CreateClob();

    /// <summary>Gives a locator of a file. Nothing is checked until it is used.</summary>
    /// <param name="alias">A key of <see cref="LobOptions.BfileDirectories"/>.</param>
    /// <param name="name">The file's name inside that directory, which may include subfolders.</param>
    public Bfile GetBfile(string alias, string name)
    {
        ArgumentNullException.ThrowIfNull(alias);
        ArgumentNullException.ThrowIfNull(name);
        return Bfile.Over(Session, new BfileName(alias, name));
    }

    /// <summary>
    /// Gives the provider's own connection. Buffered writes are applied and unread rows moved off it first,
    /// so call this again each time you go back to it.
    /// </summary>
    /// <exception cref="InvalidCastException">The connection is not a <typeparamref name="T"/>.</exception>
    public T Unwrap<T>()
        where T : class
    {
        if (Inner is not T inner)
            return this as T ?? throw new InvalidCastException($"This connection wraps a {Inner.GetType().Name}, not a {typeof(T).Name}.");
        if (OpenSession is { } session)
            IoMode.Result(session.RunAsync(() => session.BeforeCommandAsync(SqlEffect.Begins, IoMode.Sync), IoMode.Sync));
        return inner;
    }

    /// <inheritdoc/>
    public override void Open()
    {
        IoMode.Result(EndStaleSessionAsync(IoMode.Sync));
        Inner.Open();
        BeginSession();
    }

    /// <inheritdoc/>
    public override async Task OpenAsync(CancellationToken cancellationToken)
    {
        await EndStaleSessionAsync(IoMode.Async(default)).ConfigureAwait(false);
        await Inner.OpenAsync(cancellationToken).ConfigureAwait(false);
        BeginSession();
    }

    /// <summary>Closes the connection, which ends its statements, result sets and locators, and rolls back an open transaction.</summary>
    public override void Close()
    {
        IoMode.Result(EndSessionAsync(IoMode.Sync));
        Inner.Close();
    }

    /// <inheritdoc cref="Close"/>
    public override async Task CloseAsync()
    {
        await EndSessionAsync(IoMode.Async(default)).ConfigureAwait(false);
        await Inner.CloseAsync().ConfigureAwait(false);
    }

    /// <inheritdoc/>
    public override void ChangeDatabase(string databaseName)
    {
        Unwrap<DbConnection>().ChangeDatabase(databaseName);
    }

    /// <inheritdoc/>
    public override async ValueTask DisposeAsync()
    {
        await EndSessionAsync(IoMode.Async(default)).ConfigureAwait(false);
        await Inner.DisposeAsync().ConfigureAwait(false);
        await base.DisposeAsync().ConfigureAwait(false);
    }

    /// <inheritdoc/>
    protected override DbTransaction BeginDbTransaction(IsolationLevel isolationLevel) =>
        IoMode.Result(LobTransaction.BeginAsync(this, isolationLevel, IoMode.Sync));

    /// <inheritdoc/>
    protected override ValueTask<DbTransaction> BeginDbTransactionAsync(IsolationLevel isolationLevel, CancellationToken cancellationToken) =>
        LobTransaction.BeginAsync(this, isolationLevel, IoMode.Async(cancellationToken));

    /// <inheritdoc/>
    protected override DbCommand CreateDbCommand() => new LobCommand(this, Inner.CreateCommand());

    /// <inheritdoc/>
    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            IoMode.Result(EndSessionAsync(IoMode.Sync));
            Inner.Dispose();
        }

        base.Dispose(disposing);
    }

    private void BeginSession() => _session ??= new ConnectionSession(Inner, Provider, _options, Gate, openedByDriver: true);

    private ValueTask EndStaleSessionAsync(IoMode io) => _session is { IsClosed: true } ? EndSessionAsync(io) : default;

    private async ValueTask EndSessionAsync(IoMode io)
    {
        if (_session is not { } session)
            return;
        using CallGate.Pass pass = Gate.Enter();
        _session = null;
        await session.CloseAsync(io).ConfigureAwait(false);
    }

    // The connection can break in the middle of a call. Its resources are then freed by the next Open, Close or Dispose.
    private void OnInnerStateChange(object sender, StateChangeEventArgs change)
    {
        if (change.CurrentState is ConnectionState.Closed or ConnectionState.Broken && _session is { } session)
        {
            session.MarkClosed();
            if (Gate.TryEnter(out CallGate.Pass pass))
            {
                using (pass)
                {
                    _session = null;
                    IoMode.Result(session.CloseAsync(IoMode.Sync));
                }
            }
        }

        OnStateChange(change);
    }
}
