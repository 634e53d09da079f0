namespace LobDriver.Cli;

/// <summary>What the process ends with, other than 0.</summary>
internal static class ExitCodes
{
    public const int Failed = 1;
    public const int Misused = 2;
    public const int Interrupted = 130;
    public const int OutputClosed = 141;
}
