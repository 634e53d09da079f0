using System.Data.Common;
using LobDriver.Chunks;
using LobDriver.Cursors;
using LobDriver.Lobs;
using LobDriver.Planning;
using LobDriver.Providers;
using LobDriver.Refs;
using LobDriver.Rows;
using LobDriver.Statements;
using LobDriver.Transactions;

namespace LobDriver.Session;

/// <summary>Everything that lasts from a connection's opening to its closing.</summary>
internal sealed class ConnectionSession : LobHost
{
    private readonly LobProvider _provider;
    private readonly List<IConnectionUser> _live = [];
    private ChunkCatalog? _chunks;

    public ConnectionSession(LobConnection connection, LobOptions options, bool openedByDriver)
        : base(options, connection.Gate, new ConnectionTelemetry(connection))
    {
        _provider = connection.Provider;
        Context = new SessionContext(this, openedByDriver);
        Provider = _provider.CreateSession(connection.Inner, Context);
        Plans = new PlanCache(this);
        Commands = new CommandPool(this);
        Keys = new KeyCache(connection);
        Watch = new TransactionWatch(this);
    }

    public ProviderSession Provider { get; }

    public ProviderContext Context { get; }

    public LobProvider Dialect => _provider;

    /// <summary>The execution that warnings now belong to.</summary>
    public StatementResults? Listener { get; set; }

    /// <summary>The open result sets that the end of a transaction closes.</summary>
    public List<OpenResult> CloseAtCommit { get; } = [];

    public KeyChanges KeyChanges { get; } = new();

    public TransactionWatch Watch { get; }

    public SqlSyntax Syntax => _provider.Syntax;

    public SqlEscapes Escapes => _provider.Escapes;

    public PlanCache Plans { get; }

    public CommandPool Commands { get; }

    public KeyCache Keys { get; }

    public ChunkCatalog Chunks => _chunks ??= new ChunkCatalog(this);

    /// <summary>Grows with each command of the caller's that may change what a name means.</summary>
    public long SchemaEpoch { get; set; }

    /// <summary>The provider's transaction that the caller began through this connection.</summary>
    public DbTransaction? Transaction { get; set; }

    public override bool InTransaction => Transaction is not null;

    /// <summary>Gives the storage of one column of one row, as <see cref="ProviderSession.Locate"/> does, but through the pointer of a chunked one.</summary>
    public LobStorage? Locate(TableInfo table, ColumnInfo column, SqlValue[] identity, object? stamp, bool asText)
    {
        if (column.ChunkedId is not { } id)
            return Provider.Locate(table, column, identity, stamp, asText);

        bool isText = column.Kind != LobColumnKind.Binary;
        return Provider.Locate(table, column, identity, stamp, isText) is { } row
            ? new ChunkedStorage(this, new ChunkedCell(this, Provider.GetChunkTables(table.QualifiedName.Schema)!, table, id, isText, row))
            : null;
    }

    public override LobStorage? OpenServerFile(BfileName name) => Provider.OpenFile(name);

    public override Exception? Translate(Exception exception) => exception is LobDriverException ? null : _provider.Translate(exception);

    public override async ValueTask<WriteScope> BeginScopeAsync(IoMode io)
    {
        await DrainAsync(io).ConfigureAwait(false);
        return await Provider.BeginScopeAsync(io).ConfigureAwait(false);
    }

    /// <summary>Runs upkeep that must see every commit, all or nothing.</summary>
    public ValueTask<TResult> InUpkeepScopeAsync<TResult>(Func<ValueTask<TResult>> work, IoMode io) => Writes.InScopeAsync(
        () =>
        {
            Provider.PreferReadCommitted();
            return work();
        },
        io);

    /// <summary>Clears the way for one of the caller's commands.</summary>
    public async ValueTask BeforeCommandAsync(SqlEffect effect, IoMode io, bool settle = true)
    {
        await DrainAsync(io).ConfigureAwait(false);
        Listener = null;
        SchemaEpoch += effect is SqlEffect.ChangesSchema or SqlEffect.RollsBack ? 1 : 0;
        if (settle && !Writes.IsIdle)
            await Writes.SettleAsync(io).ConfigureAwait(false);
        NoteChange();
        await Provider.YieldAsync(effect, io).ConfigureAwait(false);
        if (effect >= SqlEffect.Begins)
            await Watch.NoticeUnseenEndAsync(io).ConfigureAwait(false);
    }

    public async ValueTask CloseUnheldResultsAsync(IoMode io)
    {
        while (CloseAtCommit is [.., OpenResult last])
            await last.CloseAsync(io).ConfigureAwait(false);
    }

    public void AddLive(IConnectionUser user) => _live.Add(user);

    public bool RemoveLive(IConnectionUser user) => _live.Remove(user);

    public async ValueTask DrainAsync(IoMode io)
    {
        while (_live.Count > 0)
            await _live[^1].DrainAsync(io).ConfigureAwait(false);
    }

    public async ValueTask CloseAsync(IoMode io)
    {
        bool wasOpen = !IsClosed;
        MarkClosed();
        try
        {
            while (_live.Count > 0)
                await _live[^1].CloseAsync(io).ConfigureAwait(false);
            await Writes.AbandonAllAsync(io).ConfigureAwait(false);
            if (wasOpen)
                await Watch.BeforeClosingAsync(io).ConfigureAwait(false);
            Commands.Clear();
            await Provider.CloseAsync(io).ConfigureAwait(false);
        }
        finally
        {
            Transaction = null;
            _chunks?.Dispose();
            FreeResources();
            Watch.OnClosed();
        }
    }
}
