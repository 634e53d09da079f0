using Microsoft.Win32.SafeHandles;

namespace LobDriver.Cli;

/// <summary>Standard output into a pipe. The console's stream hides that the reader has gone, so now and then a byte goes around it.</summary>
internal sealed class PipeOutput(Stream console, FileStream pipe) : SinkStream
{
    private const int BrokenPipe = 32;
    private const int CheckEvery = 64 << 10;

    private long _unchecked;

    /// <summary>Opens standard output, whatever it leads to.</summary>
    public static Stream Open() =>
        !OperatingSystem.IsWindows() && Console.IsOutputRedirected && new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0) is { CanSeek: false } pipe
            ? new PipeOutput(Console.OpenStandardOutput(), pipe)
            : Console.OpenStandardOutput();

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (_unchecked >= CheckEvery && !buffer.IsEmpty)
        {
            try
            {
                pipe.Write(buffer[..1]);
                buffer = buffer[1..];
                _unchecked = 0;
            }
            catch (IOException failure)
            {
                // A pipe that does not block may be merely full, which the console's stream waits out.
                if (failure.HResult == BrokenPipe)
                    throw new OutputClosedException();
            }
        }

        console.Write(buffer);
        _unchecked += buffer.Length;
    }
}

/// <summary>Nobody reads standard output any more.</summary>
internal sealed class OutputClosedException : IOException;
