namespace LobDriver;

/// <summary>What kind of thing a query can read rows from.</summary>
public enum TableKind
{
    /// <summary>A table, partitioned or not.</summary>
    Table,

    /// <summary>A view.</summary>
    View,

    /// <summary>A view whose rows are stored.</summary>
    MaterializedView,

    /// <summary>A foreign or virtual table.</summary>
    External,
}
