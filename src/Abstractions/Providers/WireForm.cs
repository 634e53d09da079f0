namespace LobDriver.Providers;

/// <summary>A value as the database sent it.</summary>
/// <param name="Format">What makes text of it.</param>
/// <param name="Sent">The bytes.</param>
/// <param name="Reference">The <see cref="SqlValue.Reference"/> of the value that carries this.</param>
internal sealed record WireForm(WireFormat Format, byte[] Sent, object? Reference);
