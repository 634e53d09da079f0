using LobDriver.Transactions;

namespace LobDriver.Extensibility;

/// <summary>A point in a transaction, which tells what has become of the work done just before it. <see cref="LibraryExtensions.MarkWork"/> gives one.</summary>
/// <remarks>It shares the connection's rule of one caller at a time, and never does I/O.</remarks>
public readonly struct WorkMark
{
    private readonly TransactionMark? _mark;

    internal WorkMark(TransactionMark mark) => _mark = mark;

    /// <summary>What has become of the work, as far as the driver has seen.</summary>
    public WorkFate Fate => _mark?.Fate ?? WorkFate.Unknown;

    /// <summary>Whether the work is pending, in a transaction whose end the driver would see.</summary>
    public bool IsSurelyPending => _mark is { IsSurelyPending: true };

    /// <summary>Whether both are known to meet the same fate, because no savepoint lies between them.</summary>
    public bool EndsWith(WorkMark other) => _mark is not null && _mark == other._mark;
}
