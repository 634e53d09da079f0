using LobDriver.Transactions;

namespace LobDriver.Objects;

/// <summary>A session's flushes whose transaction has not ended. A rollback marks their objects again.</summary>
internal sealed class FlushJournal(ObjectSession session) : IMarkOwner
{
    private readonly LinkedList<Entry> _entries = [];
    private bool _isPaused;
    private bool _hasGuessedRollback;

    public void Add(TransactionMark mark, FlushedObject[] objects)
    {
        foreach (FlushedObject flushed in objects)
            flushed.Target.Journal = this;
        _entries.AddLast(new Entry(mark, objects));
    }

    public void OnMarksEnded() => Settle();

    /// <summary>Acts on the fates that are known, without I/O.</summary>
    public void Settle()
    {
        if (_isPaused || _entries.Count == 0)
            return;
        if (_entries.First!.Value.Fate == Fate.Pending && _entries.Last!.Value.Fate == Fate.Pending)
            return;

        // The objects' own setters may call back.
        _isPaused = true;
        try
        {
            TakeEnded();
        }
        finally
        {
            _isPaused = false;
        }
    }

    /// <summary>Also finds out about a transaction that has ended out of the driver's sight.</summary>
    public ValueTask SettleAsync(IoMode io) => _entries.Count == 0 ? default : LookUpAsync(io);

    /// <summary>Runs a flush, during which nothing else changes the objects.</summary>
    public async ValueTask FlushAsync(Func<ValueTask> flush, IoMode io)
    {
        await SettleAsync(io).ConfigureAwait(false);
        ThrowIfRollbackWasGuessed();
        _isPaused = true;
        try
        {
            await flush().ConfigureAwait(false);
        }
        finally
        {
            _isPaused = false;
            Settle();
        }
    }

    // Rows that were committed and then deleted look the same, and must not come back unasked.
    private void ThrowIfRollbackWasGuessed()
    {
        if (!_hasGuessedRollback)
            return;
        _hasGuessedRollback = false;
        throw new LobDriverException(
            LobErrorCode.Conflict,
            "The transaction of an earlier flush ended where LobDriver could not see how, and the rows do not show that flush. Its objects are marked again. Flush again to write them, or unmark them.");
    }

    private async ValueTask LookUpAsync(IoMode io)
    {
        await Work.NoticeUnseenEndAsync(session.Connection, io).ConfigureAwait(false);
        Settle();
        if (_entries.Last?.Value.Fate != Fate.Unknown || session.Connection.OpenSession is null)
            return;

        Entry[] unknown = [.. _entries.Where(entry => entry.Fate == Fate.Unknown)];
        bool isKept = await FlushTraces.AreShownAsync(session, unknown.SelectMany(entry => entry.Objects), io).ConfigureAwait(false);
        foreach (Entry entry in unknown)
            entry.FoundFate = isKept ? Fate.Committed : Fate.RolledBack;
        _hasGuessedRollback |= !isKept;
        Settle();
    }

    private void TakeEnded()
    {
        FlushUndo? undo = null;
        for (LinkedListNode<Entry>? node = _entries.Last, earlier; node is not null; node = earlier)
        {
            earlier = node.Previous;
            Fate fate = node.Value.Fate;
            if (fate == Fate.Unknown || (fate == Fate.Pending && _entries.First!.Value.Fate == Fate.Pending))
                break;
            if (fate == Fate.Pending)
                continue;

            _entries.Remove(node);
            if (fate == Fate.Committed)
            {
                Array.ForEach(node.Value.Objects, flushed => flushed.OnCommitted());
                continue;
            }

            undo ??= new FlushUndo(session);
            Array.ForEach(node.Value.Objects, undo.Undo);
        }

        undo?.MendMembers();
    }

    private sealed class Entry(TransactionMark mark, FlushedObject[] objects)
    {
        public FlushedObject[] Objects => objects;

        public Fate? FoundFate { get; set; }

        public Fate Fate => FoundFate ?? mark.Fate;
    }
}
