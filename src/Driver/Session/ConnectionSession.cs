using System.Data.Common;
using LobDriver.Cursors;
using LobDriver.Lobs;
using LobDriver.Planning;
using LobDriver.Providers;
using LobDriver.Rows;
using LobDriver.Statements;

namespace LobDriver.Session;

/// <summary>Everything that lasts from a connection's opening to its closing.</summary>
internal sealed class ConnectionSession : LobHost
{
    private readonly LobProvider _provider;
    private readonly List<RowCursor> _liveCursors = [];

    public ConnectionSession(DbConnection connection, LobProvider provider, LobOptions options, CallGate gate, bool openedByDriver)
        : base(options, gate)
    {
        _provider = provider;
        Provider = provider.CreateSession(connection, new SessionContext(this, openedByDriver));
        Plans = new PlanCache(this);
        Commands = new CommandPool(Provider);
    }

    public ProviderSession Provider { get; }

    public LobProvider Dialect => _provider;

    /// <summary>The execution that warnings now belong to.</summary>
    public StatementResults? Listener { get; set; }

    /// <summary>The open result sets that the end of a transaction closes.</summary>
    public List<OpenResult> CloseAtCommit { get; } = [];

    public KeyChanges KeyChanges { get; } = new();

    public SqlSyntax Syntax => _provider.Syntax;

    public SqlEscapes Escapes => _provider.Escapes;

    public PlanCache Plans { get; }

    public CommandPool Commands { get; }

    /// <summary>The provider's transaction that the caller began through this connection.</summary>
    public DbTransaction? Transaction { get; set; }

    public override bool InTransaction => Transaction is not null;

    public override Exception? Translate(Exception exception) => exception is LobDriverException ? null : _provider.Translate(exception);

    public override async ValueTask<WriteScope> BeginScopeAsync(IoMode io)
    {
        await DrainAsync(io).ConfigureAwait(false);
        return await Provider.BeginScopeAsync(io).ConfigureAwait(false);
    }

    /// <summary>Clears the way for one of the caller's commands.</summary>
    public async ValueTask BeforeCommandAsync(SqlEffect effect, IoMode io, bool settle = true)
    {
        await DrainAsync(io).ConfigureAwait(false);
        Listener = null;
        if (settle && !Writes.IsIdle)
            await Writes.SettleAsync(io).ConfigureAwait(false);
        NoteChange();
        await Provider.YieldAsync(effect, io).ConfigureAwait(false);
    }

    public async ValueTask CloseUnheldResultsAsync(IoMode io)
    {
        while (CloseAtCommit is [.., OpenResult last])
            await last.CloseAsync(io).ConfigureAwait(false);
    }

    public void AddLive(RowCursor cursor) => _liveCursors.Add(cursor);

    public void RemoveLive(RowCursor cursor) => _liveCursors.Remove(cursor);

    public async ValueTask DrainAsync(IoMode io)
    {
        while (_liveCursors.Count > 0)
            await _liveCursors[^1].DrainAsync(io).ConfigureAwait(false);
    }

    public async ValueTask CloseAsync(IoMode io)
    {
        MarkClosed();
        try
        {
            while (_liveCursors.Count > 0)
                await _liveCursors[^1].CloseAsync(io).ConfigureAwait(false);
            await Writes.AbandonAllAsync(io).ConfigureAwait(false);
            Commands.Clear();
            await Provider.CloseAsync(io).ConfigureAwait(false);
        }
        finally
        {
            Transaction = null;
            FreeResources();
        }
    }
}
