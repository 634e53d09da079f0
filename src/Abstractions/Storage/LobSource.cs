namespace LobDriver.Providers;

/// <summary>Data on its way into a storage, read once from start to end. Reading it may use the connection.</summary>
/// <typeparam name="T">Byte or char.</typeparam>
public abstract class LobSource<T>
    where T : unmanaged
{
    /// <summary>The total number of units, if known. A source that has fewer throws.</summary>
    public abstract long? Length { get; }

    /// <summary>Whether the data is known to come from a database, where the statement that stores it might change it.</summary>
    public virtual bool ReadsDatabase => false;

    /// <summary>Fills the buffer, and gives the count. That is less than the buffer's length only at the end.</summary>
    public abstract ValueTask<int> ReadAsync(Memory<T> buffer, IoMode io);

    /// <summary>Gives all the data, if it is in memory in one piece.</summary>
    public virtual bool TryGetMemory(out ReadOnlyMemory<T> memory)
    {
        memory = default;
        return false;
    }
}
