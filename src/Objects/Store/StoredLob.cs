using System.Runtime.CompilerServices;

namespace LobDriver.Objects;

/// <summary>A large attribute. Getting an object does not load it. Giving it to another object copies it.</summary>
public sealed class StoredLob
{
    private static readonly ConditionalWeakTable<Lob, StoredLob> Located = [];

    private readonly StoreCore? _store;
    private readonly WriteOutcome? _write;
    private ConditionalWeakTable<StoredObject, object?>? _borrowers;
    private bool _wasRead;
    private long _start;

    /// <summary>Takes a <see cref="Stream"/>, <see cref="TextReader"/>, <see cref="Blob"/>, <see cref="Clob"/>, byte array or string, which is read when its object is written.</summary>
    public StoredLob(object source)
    {
        if (source is not (Stream or TextReader or Lob or byte[] or string))
            throw new ArgumentException("A LOB is made of a Stream, TextReader, Blob, Clob, byte array or string.", nameof(source));
        Source = source;
        IsText = source is TextReader or Clob or string;
    }

    internal StoredLob(StoreCore store, long id, bool isText, WriteOutcome? write = null) => (_store, Id, IsText, _write) = (store, id, isText, write);

    /// <summary>Whether it is a Clob rather than a Blob.</summary>
    public bool IsText { get; }

    internal object? Source { get; }

    internal long Id { get; }

    /// <summary>Itself, or what it was stored from if that write has been undone.</summary>
    internal StoredLob Standing => _write?.Fate == WorkFate.RolledBack ? _write.OriginOf(this)!.Standing : this;

    /// <summary>The stored LOB that it is, or whose locator is its source; else null.</summary>
    internal StoredLob? Original => Standing switch
    {
        { Source: null } stored => stored,
        { Source: Lob locator } when Located.TryGetValue(locator, out StoredLob? stored) => stored,
        _ => null,
    };

    /// <summary>For a class's LOB, brings the LOBs of its owner's stored object up to date, and gives that if any has changed.</summary>
    internal Func<StoredObject?>? ReviewOwner { get; set; }

    /// <summary>Its value in a temporary LOB, if it was dropped while another object was still to be saved with it.</summary>
    internal Lob? Copy { get; set; }

    /// <summary>Whether an object has it, or would again after a rollback.</summary>
    internal bool MayBeWanted => Borrowers.Any(borrower => borrower.Lobs.Any(lob => lob.Original == this || lob._write?.OriginOf(lob)?.Original == this));

    internal bool HasBorrowers => Borrowers.Any();

    private IEnumerable<StoredObject> Borrowers => _borrowers?.Select(entry => entry.Key) ?? [];

    /// <summary>Gives a locator, whose writes go straight to the store. That of a read-only store is open read-only.</summary>
    public Blob GetBlob() => IoMode.Result(LocateAsync<Blob>(IoMode.Sync));

    /// <inheritdoc cref="GetBlob()"/>
    public Task<Blob> GetBlobAsync(CancellationToken cancellationToken = default) => LocateAsync<Blob>(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives a locator, whose writes go straight to the store. That of a read-only store is open read-only.</summary>
    public Clob GetClob() => IoMode.Result(LocateAsync<Clob>(IoMode.Sync));

    /// <inheritdoc cref="GetClob()"/>
    public Task<Clob> GetClobAsync(CancellationToken cancellationToken = default) => LocateAsync<Clob>(IoMode.Async(cancellationToken)).AsTask();

    internal bool IsIn(StoreCore store) => _store == store;

    internal void AddBorrower(StoredObject borrower)
    {
        _borrowers ??= [];
        _borrowers.TryAdd(borrower, null);
    }

    /// <summary>Whether an object other than its owner has been given it, and not been saved since.</summary>
    internal bool IsWantedBeyond(StoredObject owner) => Borrowers.Any(borrower => borrower != owner && borrower.Lobs.Any(lob => lob.Original == this));

    /// <summary>Gives a locator from which to store a copy, and which the caller disposes.</summary>
    internal async ValueTask<Lob> OpenToCopyAsync(IoMode io)
    {
        try
        {
            return await _store!.Reader.LocateAsync(Id, IsText, mayBeDropped: true, io).ConfigureAwait(false);
        }
        catch (LobDriverException gone) when (gone.Code == LobErrorCode.ValueGone && Copy is not null)
        {
            return Copy is Clob text ? text.Clone() : ((Blob)Copy).Clone();
        }
    }

    /// <summary>Gives the source to be read. A retry or a second object must not get just what the first reading left.</summary>
    internal object? TakeSource()
    {
        if (Source is Stream { CanSeek: true } stream)
        {
            if (_wasRead)
                stream.Position = _start;
            else
                _start = stream.Position;
        }
        else if (_wasRead && Source is Stream or TextReader)
        {
            throw new InvalidOperationException("The LOB's stream or reader has been read already, and cannot go back. Give the object a new one.");
        }

        _wasRead = true;
        return Source;
    }

    private async ValueTask<T> LocateAsync<T>(IoMode io)
        where T : Lob
    {
        if (Standing != this)
            return await Standing.LocateAsync<T>(io).ConfigureAwait(false);
        if (_store is null)
            throw new InvalidOperationException("The LOB is not in a store yet. Add or save its object first.");
        if (typeof(T) == (IsText ? typeof(Blob) : typeof(Clob)))
            throw new LobDriverException(LobErrorCode.TypeMismatch, IsText ? "The LOB holds text. Use GetClob." : "The LOB holds bytes. Use GetBlob.");
        var lob = (T)await _store.Reader.LocateAsync(Id, IsText, mayBeDropped: false, io).ConfigureAwait(false);
        Located.Add(lob, this);
        if (_store.Options.ReadOnly)
            await io.RunAsync(() => lob.Open(LobMode.ReadOnly), token => lob.OpenAsync(LobMode.ReadOnly, token)).ConfigureAwait(false);
        return lob;
    }
}
