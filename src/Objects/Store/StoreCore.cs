namespace LobDriver.Objects;

/// <summary>The parts of an open store, and the rules for entering them.</summary>
internal sealed class StoreCore
{
    private readonly LobConnection _db;
    private readonly bool _ownsConnection;
    private bool _isClosed;

    public StoreCore(LobConnection db, ObjectStoreOptions options, bool ownsConnection)
    {
        (_db, Options, _ownsConnection) = (db, options, ownsConnection);
        Dialect = StoreDialect.Of(db);
        Ids = new IdSequence(this);
        Names = new StoreNames(this);
        Reader = new StoreReader(this);
        Writer = new StoreWriter(this);
        Transactions = new StoreTransactions(this);
        Dropped = new DroppedLobs(this);
    }

    public LobConnection Db => _isClosed ? throw new ObjectDisposedException(nameof(ObjectStore)) : _db;

    public ObjectStoreOptions Options { get; }

    public StoreDialect Dialect { get; }

    public IdSequence Ids { get; }

    public StoreNames Names { get; }

    public StoreReader Reader { get; }

    public StoreWriter Writer { get; }

    public StoreTransactions Transactions { get; }

    public DroppedLobs Dropped { get; }

    public List<ILobReviewer> LobReviewers { get; } = [];

    /// <summary>The innermost write that is under way.</summary>
    public WriteOutcome? Write { get; private set; }

    /// <summary>Changes whenever something that this connection wrote may have been rolled back.</summary>
    public (object, long) Epoch => Db.GetCacheStamp();

    public async ValueTask<T> WriteAsync<T>(Func<IoMode, ValueTask<T>> write, IoMode io)
    {
        if (Options.ReadOnly)
            throw new InvalidOperationException("The object store is open read-only. Open it without ReadOnly to change it.");
        StoreWork work = await StoreWork.BeginAsync(this, io).ConfigureAwait(false);
        (WriteOutcome? around, WriteOutcome outcome) = (Write, new WriteOutcome { CommitsAlone = work.IsOutermost });
        Write = outcome;
        try
        {
            T result = await write(io).ConfigureAwait(false);
            await work.CommitAsync(io).ConfigureAwait(false);
            if (outcome.CommitsAlone)
                outcome.OnCommitted();
            else
                outcome.OnJoined(Db);
            return result;
        }
        catch
        {
            outcome.OnFailed();
            await work.RollbackAsync(io).ConfigureAwait(false);
            throw;
        }
        finally
        {
            Write = around;
            Dropped.FreeCopies(all: false);
        }
    }

    public ValueTask<T> SnapshotAsync<T>(Func<IoMode, ValueTask<T>> read, IoMode io) => Db.InScopeAsync(() => read(io), io, Dialect.SnapshotLevel);

    public ValueTask<long> NextIdAsync(IoMode io) => Ids.HasNext && !Options.ReadOnly ? Ids.NextAsync(io) : WriteAsync(Ids.NextAsync, io);

    public async ValueTask CloseAsync(IoMode io)
    {
        if (_isClosed)
            return;
        await Transactions.EndAllAsync(io).ConfigureAwait(false);
        Dropped.FreeCopies(all: true);
        _isClosed = true;
        await io.DisposeAsync(_ownsConnection ? _db : null).ConfigureAwait(false);
    }
}
