namespace LobDriver.Lobs;

/// <summary>Marks a source whose data is all at hand, so that reading it does not fail halfway.</summary>
internal interface IReliableSource;
