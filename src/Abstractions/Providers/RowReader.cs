namespace LobDriver.Providers;

/// <summary>The rows of a running statement. Ordinals are 0-based.</summary>
public abstract class RowReader
{
    /// <summary>The columns. The list stays valid after the reader closes.</summary>
    public abstract IReadOnlyList<ResultColumn> Columns { get; }

    /// <summary>Whatever <see cref="ProviderSession.Locate"/> needs to know of the moment at which the query ran.</summary>
    public virtual object? Stamp => null;

    /// <summary>Whether the statement's work is complete only once the reader closes, so that the driver must read all rows at once.</summary>
    public virtual bool MustDrain => false;

    /// <summary>The number of rows that the statement changed, once the reader is closed.</summary>
    public long RowsChanged { get; protected set; }

    /// <summary>
    /// Without <see cref="SqlSyntax.HasReturning"/>, the numbers that an INSERT gave to its rows in the table's auto-increment column.
    /// A provider that fills it has <see cref="LobCapabilities.GeneratedKeys"/>.
    /// </summary>
    public virtual IReadOnlyList<long> InsertedKeys => [];

    /// <summary>Lets a token end the query even between calls, so that no later read, and no closing, waits for its remaining rows.</summary>
    public virtual void StopOn(CancellationToken token)
    {
    }

    /// <summary>Moves to the next row.</summary>
    public abstract ValueTask<bool> ReadAsync(IoMode io);

    /// <summary>Gives a value of the current row, in any order and any number of times, without I/O. One that has no .NET form is an <see cref="UnreadableValue"/>.</summary>
    public abstract SqlValue GetValue(int ordinal);

    /// <summary>A shortcut past <see cref="GetValue"/> for an integer. Null leaves it to that method.</summary>
    public virtual long? PeekInt64(int ordinal) => null;

    /// <summary>A shortcut past <see cref="GetValue"/> for a <see cref="double"/>. Null leaves it to that method.</summary>
    public virtual double? PeekDouble(int ordinal) => null;

    /// <summary>A shortcut past <see cref="GetValue"/> for text. Null leaves it to that method.</summary>
    public virtual string? PeekString(int ordinal) => null;

    /// <summary>Ends the statement. A reader that <see cref="MustDrain"/> undoes its work unless all rows were read.</summary>
    public abstract ValueTask CloseAsync(IoMode io);
}
