namespace LobDriver.Lobs;

/// <summary>Turns the array arguments of a text reader or writer into memory.</summary>
internal static class CharArrays
{
    public static Memory<char> Slice(char[] buffer, int index, int count)
    {
        ArgumentNullException.ThrowIfNull(buffer);
        return buffer.AsMemory(index, count);
    }
}
