namespace LobDriver.Objects;

/// <summary>
/// Removes the LOBs that objects lose, without taking one from another object that is still to be saved with it.
/// In a transaction of the store their rows stay until the commit. Elsewhere, one that is known to be wanted gets a temporary copy.
/// </summary>
internal sealed class DroppedLobs(StoreCore core)
{
    /// <summary>The owner of a row that waits for the commit. No object has this id.</summary>
    public const string NoOwner = "0";

    private const int MaxListed = 1000;

    private readonly HashSet<StoredLob> _copied = [];
    private bool _hasWaitingRows;

    /// <summary>Finds who has taken which LOB in a swap or a rotation. A class's properties change without a word, so they are looked at.</summary>
    public static void FindBorrowers(StoredObject saved)
    {
        Stack<StoredObject> pending = new([saved]);
        while (pending.TryPop(out StoredObject? next))
        {
            foreach (StoredLob lob in next.Lobs.ToArray())
            {
                if (lob.Original?.ReviewOwner?.Invoke() is { } changed)
                    pending.Push(changed);
            }
        }
    }

    public async ValueTask DropAsync(StoredObject owner, IReadOnlyCollection<long> ids, IoMode io)
    {
        bool waits = core.Transactions.Level > 0;
        if (waits)
            _hasWaitingRows = true;
        else
            await CopyWantedAsync(owner, ids, io).ConfigureAwait(false);
        string removal = waits ? $"UPDATE {StoreTables.Lobs} SET owner = {NoOwner}" : $"DELETE FROM {StoreTables.Lobs}";
        foreach (long[] part in ids.Chunk(MaxListed))
            await core.Db.ChangeAsync($"{removal} WHERE id IN ({string.Join(", ", part.Select(_ => "?"))})", io, [.. part]).ConfigureAwait(false);
    }

    /// <summary>Is the last step of the store's outermost transaction.</summary>
    public async ValueTask RemoveWaitingAsync(IoMode io)
    {
        if (_hasWaitingRows)
            await core.Db.ChangeAsync($"DELETE FROM {StoreTables.Lobs} WHERE owner = {NoOwner}", io).ConfigureAwait(false);
        _hasWaitingRows = false;
    }

    /// <summary>Frees the copies that no object waits for any more, or all.</summary>
    public void FreeCopies(bool all)
    {
        if (_copied.Count == 0)
            return;
        foreach (StoredLob lob in _copied.Where(lob => all || !lob.MayBeWanted).ToArray())
        {
            lob.Copy!.Dispose();
            lob.Copy = null;
            _copied.Remove(lob);
        }
    }

    private async ValueTask CopyWantedAsync(StoredObject owner, IReadOnlyCollection<long> ids, IoMode io)
    {
        // Looking at every object in memory is worth its time where no rollback could bring the value back.
        foreach (ILobReviewer reviewer in core.Write!.CommitsAlone ? core.LobReviewers : [])
            reviewer.ReviewLobs();
        foreach (StoredLob lob in owner.KnownLobs.Where(lob => lob.IsIn(core) && ids.Contains(lob.Id) && lob.IsWantedBeyond(owner)).ToArray())
        {
            Lob stored = await core.Reader.LocateAsync(lob.Id, lob.IsText, mayBeDropped: false, io).ConfigureAwait(false);
            try
            {
                Lob copy = await core.Db.CopyToTemporaryAsync(stored, io).ConfigureAwait(false);
                lob.Copy?.Dispose();
                lob.Copy = copy;
                _copied.Add(lob);
            }
            finally
            {
                await io.DisposeAsync(stored).ConfigureAwait(false);
            }
        }
    }
}
