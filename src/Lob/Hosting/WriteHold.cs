namespace LobDriver.Lobs;

/// <summary>The auto-commit writes of a write stream or an open LOB, which are to commit together.</summary>
internal sealed class WriteHold
{
    /// <summary>Why the writes were undone, until their owner has been told.</summary>
    public Exception? Loss { get; set; }

    /// <summary>Tells the owner, once, that writes it had made are lost.</summary>
    public void ThrowIfLost()
    {
        if (Loss is not { } loss)
            return;
        Loss = null;
        const string Message = "Earlier writes that were not yet committed have been undone";
        if (loss is ObjectDisposedException)
            throw new ObjectDisposedException("LobConnection", $"{Message}, because the connection was closed. Flush or close them first.");
        LobErrorCode code = (loss as LobDriverException)?.Code ?? LobErrorCode.DatabaseError;
        throw new LobDriverException(code, $"{Message}; see the inner exception. Write them again.", loss);
    }
}
