namespace LobDriver.Providers;

/// <summary>The errors that every storage words alike. Each takes a <see cref="LobStorage.Description"/>.</summary>
public static class StorageErrors
{
    /// <summary>No row has the locator's key.</summary>
    public static LobDriverException RowGone(string description) =>
        new(LobErrorCode.RowGone, $"The row of {description} is gone: it was deleted, its key changed, or its column was converted. Select it again.");

    /// <summary>A row without a key may have been replaced by another.</summary>
    public static LobDriverException KeylessRowGone(string description) =>
        new(LobErrorCode.RowGone, $"The row of {description} is gone, or has changed and has no key to be found by. Select it again, or give the table a primary key.");

    /// <summary>The column is now NULL.</summary>
    public static LobDriverException ValueIsNull(string description) =>
        new(LobErrorCode.ValueGone, $"The value of {description} is now NULL. Store a value there, such as an empty one, and select it again.");

    /// <summary>The version being read is no longer there.</summary>
    public static LobDriverException ValueChanged(string description) =>
        new(LobErrorCode.ValueChanged, $"The value of {description} changed while it was in use. Start again, in a transaction that isolates it if need be.");

    /// <summary>The value would be longer than the storage allows.</summary>
    public static LobDriverException TooLarge(string description, long limit) =>
        new(LobErrorCode.TooLarge, FormattableString.Invariant($"The value would pass the limit of {description}, which is {limit:N0} bytes. Use a storage with a higher limit."));
}
