using System.Data;

namespace LobDriver.Objects;

/// <summary>A session's flushes whose transaction has not ended. A rollback marks their objects again.</summary>
internal sealed class FlushJournal(ObjectSession session)
{
    private readonly LinkedList<Entry> _entries = [];
    private Action? _onMarksEnded;
    private bool _isPaused;
    private bool _hasGuessedRollback;

    /// <summary>Notes a flush that has just succeeded inside a transaction.</summary>
    public void Add(FlushedObject[] objects)
    {
        // The driver holds the delegate weakly.
        _onMarksEnded ??= Settle;
        WorkMark mark = session.Connection.MarkWork(_onMarksEnded);
        foreach (FlushedObject flushed in objects)
            flushed.Target.Journal = this;
        _entries.AddLast(new Entry(mark, objects));
    }

    /// <summary>Acts on the fates that are known, without I/O.</summary>
    public void Settle()
    {
        if (_isPaused || _entries.Count == 0)
            return;
        if (_entries.First!.Value.Fate == WorkFate.Pending && _entries.Last!.Value.Fate == WorkFate.Pending)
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
        await session.Connection.RefreshMarksAsync(io).ConfigureAwait(false);
        Settle();
        if (_entries.Last?.Value.Fate != WorkFate.Unknown || !session.Connection.State.HasFlag(ConnectionState.Open))
            return;

        Entry[] unknown = [.. _entries.Where(entry => entry.Fate == WorkFate.Unknown)];
        bool isKept = await FlushTraces.AreShownAsync(session, unknown.SelectMany(entry => entry.Objects), io).ConfigureAwait(false);
        foreach (Entry entry in unknown)
            entry.FoundFate = isKept ? WorkFate.Committed : WorkFate.RolledBack;
        _hasGuessedRollback |= !isKept;
        Settle();
    }

    private void TakeEnded()
    {
        FlushUndo? undo = null;
        for (LinkedListNode<Entry>? node = _entries.Last, earlier; node is not null; node = earlier)
        {
            earlier = node.Previous;
            WorkFate fate = node.Value.Fate;
            bool restIsPending = fate == WorkFate.Pending && _entries.First!.Value.Fate == WorkFate.Pending;
            if (fate == WorkFate.Unknown || restIsPending)
                break;
            if (fate == WorkFate.Pending)
                continue;

            _entries.Remove(node);
            if (fate == WorkFate.Committed)
            {
                Array.ForEach(node.Value.Objects, flushed => flushed.OnCommitted());
                continue;
            }

            undo ??= new FlushUndo(session);
            Array.ForEach(node.Value.Objects, undo.Undo);
        }

        undo?.MendMembers();
    }

    private sealed class Entry(WorkMark mark, FlushedObject[] objects)
    {
        public FlushedObject[] Objects => objects;

        public WorkFate? FoundFate { get; set; }

        public WorkFate Fate => FoundFate ?? mark.Fate;
    }
}
