namespace LobDriver.Objects;

internal static class StoreErrors
{
    public static LobDriverException NotAStore(string what, string why, Exception? cause = null) => new(LobErrorCode.NotAStore, $"{what} is not an object store: {why}.", cause);

    public static LobDriverException Damaged(string what, Exception? cause = null) =>
        new(LobErrorCode.StoreDamaged, $"The object store is damaged: {what}. Run Verify, and restore a backup.", cause);

    public static LobDriverException OtherSchema(string found, string wanted)
    {
        string what = found is [CollectionKinds.Prefix, .. string kind] ? $"a {kind}" : $"an object of the schema '{found}'";
        return new(LobErrorCode.TypeMismatch, $"It is {what}, where {wanted} was asked for.");
    }

    public static LobDriverException LobGone() => new(
        LobErrorCode.ValueGone,
        "The LOB has been replaced, or deleted with its object. Get the object again. To move a LOB, save its new object first, or write both in a transaction of the store.");

    public static LobDriverException Stale(bool isGone) =>
        new(LobErrorCode.Conflict, $"The object has been {(isGone ? "deleted" : "saved")} since it was read, or what was read has been rolled back. Nothing was written. Get it again.");
}
