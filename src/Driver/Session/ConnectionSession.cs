using System.Data.Common;
using LobDriver.Caches;
using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Transactions;

namespace LobDriver.Session;

/// <summary>Everything that lasts from a connection's opening to its closing.</summary>
internal sealed class ConnectionSession : LobHost
{
    private readonly List<IConnectionUser> _live = [];

    public ConnectionSession(WrappedConnection connection, bool openedByDriver, Func<ConnectionSession, IChunkEngine> createChunkEngine)
        : base(connection.Options, connection.Gate, new ConnectionTelemetry(connection))
    {
        Provider = connection.Provider;
        Home = CacheHome.Of(Provider, connection.Inner);
        Context = new SessionContext(this, openedByDriver);
        ProviderSession = Provider.CreateSession(connection.Inner, Context);
        Commands = new CommandPool(this);
        Watch = new TransactionWatch(this, ProviderSession);
        Chunks = createChunkEngine(this);
    }

    public LobProvider Provider { get; }

    public ProviderSession ProviderSession { get; }

    public ProviderContext Context { get; }

    public SqlSyntax Syntax => Provider.Syntax;

    public CacheHome Home { get; }

    public ScriptCache Scripts => Home.Scripts;

    public PlanCache Plans => field ??= new PlanCache(Home, Provider, ProviderSession);

    public KeyCache Keys => field ??= new KeyCache();

    public CommandPool Commands { get; }

    public IChunkEngine Chunks { get; }

    public TransactionWatch Watch { get; }

    public KeyChanges KeyChanges { get; } = new();

    /// <summary>Those of the execution that warnings now belong to.</summary>
    public WarningList? Warnings { get; set; }

    /// <summary>The open result sets that the end of a transaction closes.</summary>
    public List<IOpenRows> CloseAtCommit { get; } = [];

    /// <summary>Grows with each command of the caller's that may change what a name means.</summary>
    public long SchemaEpoch { get; set; }

    /// <summary>Grows with each command of the caller's that does more than read or change rows, such as ending a transaction.</summary>
    public long TransactionEpoch { get; private set; }

    /// <summary>The provider's transaction that the caller began through this connection.</summary>
    public DbTransaction? Transaction { get; set; }

    public override bool InTransaction => Transaction is not null;

    /// <summary>Gives the storage of one column of one row, chunked or not.</summary>
    public LobStorage? Locate(TableInfo table, ColumnInfo column, SqlValue[] identity, object? stamp, bool asText) =>
        column.ChunkedId is null ? ProviderSession.Locate(table, column, identity, stamp, asText) : Chunks.Locate(table, column, identity, stamp);

    public override LobStorage? OpenServerFile(BfileName name) => ProviderSession.OpenFile(name);

    public override Exception? Translate(Exception exception) => exception is LobDriverException ? null : Provider.Translate(exception);

    public override async ValueTask<WriteScope> BeginScopeAsync(IoMode io)
    {
        await DrainAsync(io).ConfigureAwait(false);
        return await ProviderSession.BeginScopeAsync(io).ConfigureAwait(false);
    }

    /// <summary>Clears the way for one of the caller's commands.</summary>
    public async ValueTask BeforeCommandAsync(SqlEffect effect, IoMode io, bool settle = true)
    {
        await DrainAsync(io).ConfigureAwait(false);
        Warnings = null;
        if (effect is SqlEffect.ChangesSchema or SqlEffect.RollsBack)
            SchemaEpoch++;
        if (effect > SqlEffect.Changes)
            TransactionEpoch++;
        if (settle && !Writes.IsIdle)
            await Writes.SettleAsync(io).ConfigureAwait(false);
        NoteChange();
        await ProviderSession.YieldAsync(effect, io).ConfigureAwait(false);
        if (effect >= SqlEffect.Begins)
            await Watch.NoticeUnseenEndAsync(io).ConfigureAwait(false);
    }

    public async ValueTask CloseUnheldResultsAsync(IoMode io)
    {
        while (CloseAtCommit is [.., IOpenRows last])
            await last.CloseAsync(io).ConfigureAwait(false);
    }

    public void AddLive(IConnectionUser user) => _live.Add(user);

    public bool RemoveLive(IConnectionUser user) => _live.Remove(user);

    /// <summary>Moves the unread rows of open results off the connection.</summary>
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
            await ProviderSession.CloseAsync(io).ConfigureAwait(false);
        }
        finally
        {
            Transaction = null;
            Chunks.Dispose();
            FreeResources();
            Watch.OnClosed();
        }
    }
}
