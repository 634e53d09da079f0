namespace LobDriver.Sqlite;

/// <summary>The tokens from one index to another, both included.</summary>
internal readonly record struct TokenRange(int First, int Last)
{
    public int Before => First - 1;

    public int After => Last + 1;
}
