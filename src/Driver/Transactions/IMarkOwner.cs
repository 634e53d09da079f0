namespace LobDriver.Transactions;

/// <summary>Something that wants to know at once when its marks meet their fate.</summary>
internal interface IMarkOwner
{
    /// <summary>Is called inside the command that ended them, so it must not use the connection. An ambient transaction ends without this call.</summary>
    void OnMarksEnded();
}
