namespace LobDriver;

/// <summary>Which columns of a result set are fetched as locators.</summary>
public enum LobFetchMode
{
    /// <summary>Binary columns and those declared CLOB stay in the database until read. Plain text comes with the row.</summary>
    Automatic,

    /// <summary>Plain text columns stay in the database too.</summary>
    Lazy,

    /// <summary>The SQL is sent untouched. Every value comes with its row, and every LOB is a read-only snapshot.</summary>
    Snapshot,
}
