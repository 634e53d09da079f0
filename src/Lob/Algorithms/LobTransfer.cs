namespace LobDriver;

/// <summary>Where a load or conversion ended, so that the next can go on from there.</summary>
/// <param name="Position">The position in the target after the last unit written.</param>
/// <param name="SourcePosition">The position in the source after the last unit used.</param>
/// <param name="Replacements">How many invalid sequences or missing characters were replaced.</param>
public readonly record struct LobTransfer(long Position, long SourcePosition, long Replacements);
