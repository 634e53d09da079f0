namespace LobDriver;

/// <summary>What a provider can do.</summary>
[Flags]
public enum LobCapabilities
{
    /// <summary>Statements and read-only snapshot LOBs only.</summary>
    None = 0,

    /// <summary>LOBs are lazy locators that write through to their rows.</summary>
    Locators = 1,

    /// <summary>Transactions have savepoints.</summary>
    Savepoints = 2,

    /// <summary>The database has a LOB type of its own, stored apart from the row.</summary>
    NativeLobs = 4,

    /// <summary>Result sets can be updatable and scroll-sensitive.</summary>
    UpdatableCursors = 8,

    /// <summary>The database has stored routines with OUT parameters and cursors.</summary>
    StoredRoutines = 16,

    /// <summary>Statements can give the keys of the rows that they write.</summary>
    GeneratedKeys = 32,

    /// <summary>Columns can be chunked.</summary>
    ChunkedLobs = 64,
}
