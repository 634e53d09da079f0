using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;

namespace LobDriver.ChunkFormat;

/// <summary>What the root says of the whole value.</summary>
internal sealed record ValueHeader(bool IsText, ChunkedLobOptions Options, string? ContentType)
{
    [Flags]
    private enum Flags : byte
    {
        None = 0,
        Text = 1,
        Compress = 2,
        Deduplicate = 4,
    }

    /// <summary>Reads a byte of flags, and then the content type.</summary>
    public static ValueHeader Parse(ReadOnlySpan<byte> bytes, string? keyId)
    {
        var flags = (Flags)bytes[0];
        ReadOnlySpan<byte> contentType = bytes[1..];
        var options = new ChunkedLobOptions { Compress = flags.HasFlag(Flags.Compress), Deduplicate = flags.HasFlag(Flags.Deduplicate), KeyId = keyId };
        return new ValueHeader(flags.HasFlag(Flags.Text), options, contentType.IsEmpty ? null : Encoding.UTF8.GetString(contentType));
    }

    public void WriteTo(ArrayBufferWriter<byte> bytes)
    {
        Flags flags = IsText ? Flags.Text : Flags.None;
        if (Options.Compress)
            flags |= Flags.Compress;
        if (Options.Deduplicate)
            flags |= Flags.Deduplicate;
        bytes.Write([(byte)flags]);
        Encoding.UTF8.GetBytes(ContentType, bytes);
    }

    /// <summary>Fills the part of a gap that starts at an offset in the value: with zeros, or for text with spaces.</summary>
    public void Fill(Span<byte> gap, long offset)
    {
        gap.Clear();
        if (!IsText)
            return;
        int firstLowByte = (int)(offset % sizeof(char));
        for (int i = firstLowByte; i < gap.Length; i += sizeof(char))
            gap[i] = (byte)' ';
    }

    public bool IsFill(ReadOnlySpan<byte> data) => IsText ? !MemoryMarshal.Cast<byte, char>(data).ContainsAnyExcept(' ') : !data.ContainsAnyExcept((byte)0);
}
