namespace LobDriver.Providers;

/// <summary>The entries of a batch, and where their results go. Its large values can be opened more than once.</summary>
public abstract class StatementBatch
{
    /// <summary>The number of entries.</summary>
    public abstract int Count { get; }

    /// <summary>Whether the rows that entries return are wanted.</summary>
    public abstract bool WantsRows { get; }

    /// <summary>The entry that a failure now would belong to, or null.</summary>
    public int? Current { get; set; }

    /// <summary>Gives an entry's statement. Entries of a prepared batch share one object.</summary>
    public abstract SqlStatement GetStatement(int entry);

    /// <summary>Gives an entry's parameters.</summary>
    public abstract ReadOnlyMemory<SqlValue> GetParameters(int entry);

    /// <summary>Records how many rows an entry changed.</summary>
    public abstract void SetCount(int entry, long rowsChanged);

    /// <summary>Takes the rows of an entry from its reader, which it leaves open.</summary>
    public abstract ValueTask AddRowsAsync(RowReader reader, IoMode io);
}
