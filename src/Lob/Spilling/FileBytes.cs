using Microsoft.Win32.SafeHandles;

namespace LobDriver.Lobs;

internal static class FileBytes
{
    /// <summary>Fills the buffer, or throws <see cref="EndOfStreamException"/>.</summary>
    public static int ReadExactly(SafeFileHandle file, long offset, Span<byte> buffer)
    {
        for (int done = 0; done < buffer.Length;)
        {
            int count = RandomAccess.Read(file, buffer[done..], offset + done);
            if (count == 0)
                throw new EndOfStreamException();
            done += count;
        }

        return buffer.Length;
    }
}
