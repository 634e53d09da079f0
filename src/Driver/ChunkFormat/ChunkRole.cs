namespace LobDriver.ChunkFormat;

/// <summary>A chunk's place in its tree. The numbers are stored.</summary>
internal enum ChunkRole : byte
{
    Data,
    Branch,
    Root,
}
