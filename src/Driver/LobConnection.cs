using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using LobDriver.Ado;
using LobDriver.Chunks;
using LobDriver.Cursors;
using LobDriver.Execution;
using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Session;
using Microsoft.Extensions.Logging;

namespace LobDriver;

/// <summary>
/// A connection with LOB locators and JDBC-style statements. It is a <see cref="DbConnection"/> too,
/// and both APIs share its one transaction. Make one with a provider's <c>WithLobs()</c>.
/// </summary>
/// <remarks>It and all its objects serve one caller at a time. Overlapping calls are refused.</remarks>
public class LobConnection : DbConnection, IWrapsConnection
{
    /// <summary>Wraps a connection, open or closed, and owns it from then on.</summary>
    public LobConnection(DbConnection connection, LobProvider provider, LobOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(connection);
        ArgumentNullException.ThrowIfNull(provider);
        if (connection is LobConnection)
            throw new ArgumentException("The connection is wrapped already. Give the options to the first call of WithLobs.", nameof(connection));
        Wrapped = new WrappedConnection(this, connection, provider, options?.Clone() ?? new LobOptions(), static session => new ChunkEngine(session));
        connection.StateChange += OnInnerStateChange;
    }

    /// <summary>What the provider can do.</summary>
    public LobCapabilities Capabilities => Provider.Capabilities;

    /// <summary>Describes the database: its schemas, tables, columns and keys.</summary>
    public DatabaseMetaData MetaData => field ??= new DatabaseMetaData(Wrapped);

    /// <summary>Adds, converts and checks chunked columns.</summary>
    public ChunkedLobs ChunkedLobs => field ??= new ChunkedLobs(Wrapped);

    /// <summary>Receives each transfer and spill at the debug level, and each value that had to be held whole as information.</summary>
    public ILogger? Logger { get => Wrapped.Logger; set => Wrapped.Logger = value; }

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

    WrappedConnection IWrapsConnection.Wrapped => Wrapped;

    internal WrappedConnection Wrapped { get; }

    internal DbConnection Inner => Wrapped.Inner;

    internal LobProvider Provider => Wrapped.Provider;

    internal ConnectionSession Session => Wrapped.Session;

    /// <inheritdoc/>
    protected sealed override DbProviderFactory? DbProviderFactory => field ??= DbProviderFactories.GetFactory(Inner) is { } factory ? new LobProviderFactory(factory, Provider, Wrapped.Options) : null;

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
    public sealed override void Open() => IoMode.Result(Wrapped.OpenAsync(IoMode.Sync));

    /// <inheritdoc/>
    public sealed override Task OpenAsync(CancellationToken cancellationToken) => Wrapped.OpenAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Closes the connection, which ends its statements, result sets and locators, and rolls back an open transaction.</summary>
    public sealed override void Close() => IoMode.Result(Wrapped.CloseAsync(IoMode.Sync));

    /// <inheritdoc cref="Close"/>
    public sealed override Task CloseAsync() => Wrapped.CloseAsync(IoMode.Async(default)).AsTask();

    /// <inheritdoc/>
    public sealed override void ChangeDatabase(string databaseName) => Unwrap<DbConnection>().ChangeDatabase(databaseName);

    /// <inheritdoc/>
    public sealed override async Task ChangeDatabaseAsync(string databaseName, CancellationToken cancellationToken = default) =>
        await (await FreeAsync(SqlEffect.ChangesSchema, cancellationToken).ConfigureAwait(false)).ChangeDatabaseAsync(databaseName, cancellationToken).ConfigureAwait(false);

    /// <inheritdoc/>
    public sealed override void EnlistTransaction(System.Transactions.Transaction? transaction)
    {
        Unwrap<DbConnection>().EnlistTransaction(transaction);
        Wrapped.OpenSession?.Watch.OnEnlisted(transaction);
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
        await Wrapped.EndSessionAsync(IoMode.Async(default)).ConfigureAwait(false);
        await Inner.DisposeAsync().ConfigureAwait(false);
        await base.DisposeAsync().ConfigureAwait(false);
        GC.SuppressFinalize(this);
    }

    /// <inheritdoc/>
    protected sealed override DbTransaction BeginDbTransaction(IsolationLevel isolationLevel) =>
        IoMode.Result(LobTransaction.BeginAsync(Wrapped, isolationLevel, IoMode.Sync));

    /// <inheritdoc/>
    protected sealed override ValueTask<DbTransaction> BeginDbTransactionAsync(IsolationLevel isolationLevel, CancellationToken cancellationToken) =>
        LobTransaction.BeginAsync(Wrapped, isolationLevel, IoMode.Async(cancellationToken));

    /// <inheritdoc/>
    protected sealed override DbCommand CreateDbCommand() => CreateCommand();

    /// <inheritdoc/>
    protected sealed override DbBatch CreateDbBatch() => new LobBatch(Inner.CreateBatch(), this);

    /// <inheritdoc/>
    protected sealed override void Dispose(bool disposing)
    {
        if (disposing)
        {
            IoMode.Result(Wrapped.EndSessionAsync(IoMode.Sync));
            Inner.Dispose();
        }

        base.Dispose(disposing);
    }

    /// <summary>Gives the provider's connection, once nothing of the driver's is in the way.</summary>
    private DbConnection Free(SqlEffect effect) => IoMode.Result(Wrapped.RunAdoAsync(effect, () => new ValueTask<DbConnection>(Inner), IoMode.Sync));

    private ValueTask<DbConnection> FreeAsync(SqlEffect effect, CancellationToken cancellationToken) =>
        Wrapped.RunAdoAsync(effect, () => new ValueTask<DbConnection>(Inner), IoMode.Async(cancellationToken));

    private void OnInnerStateChange(object sender, StateChangeEventArgs change)
    {
        if (change.CurrentState is ConnectionState.Closed or ConnectionState.Broken)
            Wrapped.OnInnerClosed();
        OnStateChange(change);
    }
}
