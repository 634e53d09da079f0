namespace LobDriver.Providers;

/// <summary>Turns a value, as the database sent it, into text that the database reads back as the same value.</summary>
/// <remarks>It serves values whose .NET form is inexact or missing. See <see cref="SqlValue.WithWireForm"/>.</remarks>
public abstract class WireFormat
{
    /// <summary>Whether the type has turned out to be one whose .NET form is its text, such as an enum that the ADO.NET provider does not know.</summary>
    public virtual bool IsText => false;

    /// <summary>Gives the text, or null if the type is not known. It may query the database.</summary>
    public abstract ValueTask<string?> ToTextAsync(byte[] sent, IoMode io);
}
