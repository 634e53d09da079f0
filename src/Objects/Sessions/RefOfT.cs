using System.Runtime.CompilerServices;

namespace LobDriver.Objects;

/// <summary>A typed pointer to a persistent object, which loads nothing until asked. As a member it stands for a foreign key, and is null for NULL.</summary>
/// <remarks>It does not keep a stored object in memory. Two are equal if they point to the same row, or to the same object that has none yet.</remarks>
public sealed class Ref<T> : IEquatable<Ref<T>>, IObjectRef
    where T : PersistentObject, new()
{
    private ObjectSession? _session;
    private Ref? _target;
    private FirstRow? _firstRow;

    /// <summary>Points to an object, which may be new.</summary>
    public Ref(T target)
    {
        ArgumentNullException.ThrowIfNull(target);
        if (target.GetRef() is null)
            target.FirstRow ??= new FirstRow(target);

        // An object whose key has changed is no longer at its first row.
        if (target.FirstRow is { } first && first.Place == target.Place)
            _firstRow = first;
        else
            (_session, _target) = target.Place!.Value;
    }

    internal Ref(ObjectSession session, Ref target) => (_session, _target) = (session, target);

    /// <summary>The pointer to the object's row; null while that has none.</summary>
    public Ref? Target
    {
        get
        {
            if (_firstRow is not { } first)
                return _target;
            first.Owner?.Journal?.Settle();
            (_session, _target) = (first.Place?.Session, first.Place?.Key);
            if (first.Owner is null)
                _firstRow = null;
            return _target;
        }
    }

    /// <summary>Whether the object is in memory, so that loading it needs no query.</summary>
    public bool IsLoaded => Target is not { } target || _session!.FindLoaded(typeof(T), target) is not null;

    PersistentObject? IObjectRef.Unstored => Unstored;

    private T? Unstored => Target is null ? (T?)_firstRow!.Owner : null;

    /// <summary>Points to an object, or gives null for null.</summary>
    [return: System.Diagnostics.CodeAnalysis.NotNullIfNotNull(nameof(target))]
    public static implicit operator Ref<T>?(T? target) => target is null ? null : new(target);

    /// <summary>Whether both are null or equal.</summary>
    public static bool operator ==(Ref<T>? left, Ref<T>? right) => Equals(left, right);

    /// <summary>Whether they differ.</summary>
    public static bool operator !=(Ref<T>? left, Ref<T>? right) => !Equals(left, right);

    /// <summary>Gives the object. If the Ref is dangling, that is <see cref="LobErrorCode.RowGone"/>.</summary>
    public T Load() => IoMode.Result(LoadAsync(IoMode.Sync));

    /// <inheritdoc cref="Load()"/>
    public Task<T> LoadAsync(CancellationToken cancellationToken = default) => LoadAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives the object, or null if the Ref is dangling.</summary>
    public T? Find() => IoMode.Result(FindAsync(IoMode.Sync));

    /// <inheritdoc cref="Find()"/>
    public Task<T?> FindAsync(CancellationToken cancellationToken = default) => FindAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <inheritdoc/>
    public bool Equals(Ref<T>? other) => other is not null && Target == other.Target && ReferenceEquals(Unstored, other.Unstored);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Ref<T>);

    /// <summary>Gives a hash, which changes when a new object gets its row.</summary>
    public override int GetHashCode() => Target?.GetHashCode() ?? RuntimeHelpers.GetHashCode(Unstored);

    private async ValueTask<T?> FindAsync(IoMode io) => Target is { } target ? (T?)await _session!.FindAsync(typeof(T), target, io).ConfigureAwait(false) : Unstored;

    private async ValueTask<T> LoadAsync(IoMode io) =>
        await FindAsync(io).ConfigureAwait(false) ?? throw new LobDriverException(LobErrorCode.RowGone, $"The Ref is dangling: its row of {_target!.Table} is gone. Use Find to get null instead.");
}
