namespace LobDriver.Providers;

/// <summary>One row of a table, for a cursor that reads it again or changes it.</summary>
public abstract class RowHandle
{
    /// <summary>What follows a SELECT to lock its rows; empty if a scope is enough.</summary>
    public virtual string LockClause => "FOR UPDATE";

    /// <summary>Gives a condition that selects the row and no other, with <c>?</c> for the values that it adds.</summary>
    /// <param name="qualifier">The table's alias or name in the statement.</param>
    /// <param name="values">The statement's parameters so far.</param>
    public abstract string Condition(string qualifier, ICollection<SqlValue> values);

    /// <summary>Whether the condition, just used, can only have selected the same row. If not, the driver accepts an identical one only.</summary>
    public virtual bool IsCertain(IoMode io) => true;

    /// <summary>Whether an update of these columns leaves the identity as it is.</summary>
    public virtual bool KeepsIdentity(IReadOnlyCollection<ColumnInfo> assigned) => false;

    /// <summary>Called before the cursor's own UPDATE, which locators of the row are to survive.</summary>
    public virtual void BeforeUpdate()
    {
    }

    /// <summary>Called after that UPDATE with the row's identity, or with null if it failed.</summary>
    public virtual void AfterUpdate(SqlValue[]? identity)
    {
    }
}
