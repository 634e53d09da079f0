using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using LobDriver.Ado;
using LobDriver.Cursors;
using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Refs;
using LobDriver.Session;
using LobDriver.Statements;
using Microsoft.Extensions.Logging;

namespace LobDriver;

/// <summary>
/// A connection with LOB locators and JDBC-style statements. It is a <see cref="DbConnection"/> too,
/// and both APIs share its one transaction. Make one with a provider's <c>WithLobs()</c>.
/// </summary>
/// <remarks>It and all its objects serve one caller at a time. Overlapping calls are refused.</remarks>
public class LobConnection : DbConnection
{
    private readonly LobOptions _options;
    private ConnectionSession? _session;

    /// <summary>Wraps a connection, open or closed, and owns it from then on.</summary>
    public LobConnection(DbConnection connection, LobProvider provider, LobOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(connection);
        ArgumentNullException.ThrowIfNull(provider);
        if (connection is LobConnection)
            throw new ArgumentException("The connection is wrapped already. Give the options to the first call of WithLobs.", nameof(connection));
        Inner = connection;
        Provider = provider;
        _options = options?.Clone() ?? new LobOptions();
        connection.StateChange += OnInnerStateChange;
    }

    /// <summary>What the provider can do.</summary>
    public LobCapabilities Capabilities => Provider.Capabilities;

    /// <summary>Describes the database: its schemas, tables, columns and keys.</summary>
    public DatabaseMetaData MetaData => field ??= new DatabaseMetaData(this);

    /// <summary>Adds, converts and checks chunked columns.</summary>
    public ChunkedLobs ChunkedLobs => field ??= new ChunkedLobs(this);

    /// <summary>Receives each transfer and spill at the debug level, and each value that had to be held whole as information.</summary>
    public ILogger? Logger { get; set; }

    /// <inheritdoc/>
    public sealed override bool CanCreateBatch => Inner.CanCreateBatch;

    /// <inheritdoc/>
    [AllowNull]
    public sealed override string ConnectionString
    {
        get => Inner.ConnectionString;
        set => Inner.ConnectionString = value;
    }

    /// <inheritdoc/>
    public sealed override int ConnectionTimeout => Inner.ConnectionTimeout;

    /// <inheritdoc/>
    public sealed override string Database => Inner.Database;

    /// <inheritdoc/>
    public sealed override string DataSource => Inner.DataSource;

    /// <inheritdoc/>
    public sealed override string ServerVersion => Inner.ServerVersion;

    /// <inheritdoc/>
    public sealed override ConnectionState State => Inner.State;

    internal DbConnection Inner { get; }

    internal LobProvider Provider { get; }

    internal CallGate Gate { get; } = new();

    /// <summary>The transaction that the caller began last.</summary>
    internal LobTransaction? Transaction { get; set; }

    /// <summary>The state of the open connection, or null while it is closed.</summary>
    internal ConnectionSession? OpenSession =>
        _session is { IsClosed: false } ? _session
        : _session is null && Inner.State.HasFlag(ConnectionState.Open) ? _session = new ConnectionSession(this, _options, openedByDriver: false)
        : null;

    internal ConnectionSession Session => OpenSession ?? throw new InvalidOperationException("The connection is not open. Call Open first.");

    /// <inheritdoc/>
    protected sealed override DbProviderFactory? DbProviderFactory => field ??= DbProviderFactories.GetFactory(Inner) is { } factory ? new LobProviderFactory(factory, Provider, _options) : null;

    /// <inheritdoc cref="DbConnection.CreateCommand"/>
    public new LobCommand CreateCommand() => new(Inner.CreateCommand(), this);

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
    /// <param name="alias">A key of <see cref="LobOptions.BfileDirectories"/>, or on Oracle the name of a directory object.</param>
    /// <param name="name">The file's name inside that directory, which may include subfolders.</param>
    public Bfile GetBfile(string alias, string name)
    {
        ArgumentNullException.ThrowIfNull(alias);
        ArgumentNullException.ThrowIfNull(name);
        return Bfile.Over(Session, new BfileName(alias, name));
    }

    /// <summary>Reads the row that a Ref points to.</summary>
    /// <returns>A result set that is on the row, or null if the Ref is dangling.</returns>
    public ResultSet? Dereference(Ref reference, ResultSetConcurrency concurrency = ResultSetConcurrency.ReadOnly) =>
        IoMode.Result(Dereferencing.OpenAsync(this, reference, concurrency, IoMode.Sync));

    /// <inheritdoc cref="Dereference(Ref, ResultSetConcurrency)"/>
    public Task<ResultSet?> DereferenceAsync(Ref reference, ResultSetConcurrency concurrency = ResultSetConcurrency.ReadOnly, CancellationToken cancellationToken = default) =>
        Dereferencing.OpenAsync(this, reference, concurrency, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>
    /// Gives the provider's own connection. Buffered writes are applied and unread rows moved off it first,
    /// so call this again each time you go back to it.
    /// </summary>
    /// <exception cref="InvalidCastException">The connection is not a <typeparamref name="T"/>.</exception>
    public T Unwrap<T>()
        where T : class => AdoCalls.Unwrap<T>(Inner is T ? Free(SqlEffect.Begins) : Inner, this);

    /// <inheritdoc/>
    public sealed override void Open()
    {
        IoMode.Result(EndStaleSessionAsync(IoMode.Sync));
        Inner.Open();
        BeginSession();
    }

    /// <inheritdoc/>
    public sealed override async Task OpenAsync(CancellationToken cancellationToken)
    {
        await EndStaleSessionAsync(IoMode.Async(default)).ConfigureAwait(false);
        await Inner.OpenAsync(cancellationToken).ConfigureAwait(false);
        BeginSession();
    }

    /// <summary>Closes the connection, which ends its statements, result sets and locators, and rolls back an open transaction.</summary>
    public sealed override void Close() => IoMode.Result(CloseAsync(IoMode.Sync));

    /// <inheritdoc cref="Close"/>
    public sealed override Task CloseAsync() => CloseAsync(IoMode.Async(default)).AsTask();

    /// <inheritdoc/>
    public sealed override void ChangeDatabase(string databaseName) => Unwrap<DbConnection>().ChangeDatabase(databaseName);

    /// <inheritdoc/>
    public sealed override async Task ChangeDatabaseAsync(string databaseName, CancellationToken cancellationToken = default) =>
        await (await FreeAsync(SqlEffect.ChangesSchema, cancellationToken).ConfigureAwait(false)).ChangeDatabaseAsync(databaseName, cancellationToken).ConfigureAwait(false);

    /// <inheritdoc/>
    public sealed override void EnlistTransaction(System.Transactions.Transaction? transaction)
    {
        Unwrap<DbConnection>().EnlistTransaction(transaction);
        OpenSession?.Watch.OnEnlisted(transaction);
    }

    /// <inheritdoc/>
    public sealed override DataTable GetSchema() => Free(SqlEffect.Reads).GetSchema();

    /// <inheritdoc/>
    public sealed override DataTable GetSchema(string collectionName) => Free(SqlEffect.Reads).GetSchema(collectionName);

    /// <inheritdoc/>
    public sealed override DataTable GetSchema(string collectionName, string?[] restrictionValues) => Free(SqlEffect.Reads).GetSchema(collectionName, restrictionValues);

    /// <inheritdoc/>
    public sealed override async Task<DataTable> GetSchemaAsync(CancellationToken cancellationToken = default) =>
        await (await FreeAsync(SqlEffect.Reads, cancellationToken).ConfigureAwait(false)).GetSchemaAsync(cancellationToken).ConfigureAwait(false);

    /// <inheritdoc/>
    public sealed override async Task<DataTable> GetSchemaAsync(string collectionName, CancellationToken cancellationToken = default) =>
        await (await FreeAsync(SqlEffect.Reads, cancellationToken).ConfigureAwait(false)).GetSchemaAsync(collectionName, cancellationToken).ConfigureAwait(false);

    /// <inheritdoc/>
    public sealed override async Task<DataTable> GetSchemaAsync(string collectionName, string?[] restrictionValues, CancellationToken cancellationToken = default) =>
        await (await FreeAsync(SqlEffect.Reads, cancellationToken).ConfigureAwait(false)).GetSchemaAsync(collectionName, restrictionValues, cancellationToken).ConfigureAwait(false);

    /// <inheritdoc/>
    public sealed override async ValueTask DisposeAsync()
    {
        await EndSessionAsync(IoMode.Async(default)).ConfigureAwait(false);
        await Inner.DisposeAsync().ConfigureAwait(false);
        await base.DisposeAsync().ConfigureAwait(false);
        GC.SuppressFinalize(this);
    }

    /// <inheritdoc/>
    protected sealed override DbTransaction BeginDbTransaction(IsolationLevel isolationLevel) =>
        IoMode.Result(LobTransaction.BeginAsync(this, isolationLevel, IoMode.Sync));

    /// <inheritdoc/>
    protected sealed override ValueTask<DbTransaction> BeginDbTransactionAsync(IsolationLevel isolationLevel, CancellationToken cancellationToken) =>
        LobTransaction.BeginAsync(this, isolationLevel, IoMode.Async(cancellationToken));

    /// <inheritdoc/>
    protected sealed override DbCommand CreateDbCommand() => CreateCommand();

    /// <inheritdoc/>
    protected sealed override DbBatch CreateDbBatch() => new LobBatch(Inner.CreateBatch(), this);

    /// <inheritdoc/>
    protected sealed override void Dispose(bool disposing)
    {
        if (disposing)
        {
            IoMode.Result(EndSessionAsync(IoMode.Sync));
            Inner.Dispose();
        }

        base.Dispose(disposing);
    }

    internal async ValueTask CloseAsync(IoMode io)
    {
        await EndSessionAsync(io).ConfigureAwait(false);
        if (io.IsAsync)
            await Inner.CloseAsync().ConfigureAwait(false);
        else
            Inner.Close();
    }

    /// <summary>Gives the provider's connection, once nothing of the driver's is in the way.</summary>
    private DbConnection Free(SqlEffect effect) => IoMode.Result(this.RunAdoAsync(effect, () => new ValueTask<DbConnection>(Inner), IoMode.Sync));

    private ValueTask<DbConnection> FreeAsync(SqlEffect effect, CancellationToken cancellationToken) =>
        this.RunAdoAsync(effect, () => new ValueTask<DbConnection>(Inner), IoMode.Async(cancellationToken));

    private void BeginSession() => _session ??= new ConnectionSession(this, _options, openedByDriver: true);

    private ValueTask EndStaleSessionAsync(IoMode io) => _session is { IsClosed: true } ? EndSessionAsync(io) : default;

    internal async ValueTask EndSessionAsync(IoMode io)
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
