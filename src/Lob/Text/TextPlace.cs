namespace LobDriver.Lobs;

/// <summary>A boundary between characters, as the UTF-16 units and the bytes before it.</summary>
internal readonly record struct TextPlace(long Chars, long Bytes);
