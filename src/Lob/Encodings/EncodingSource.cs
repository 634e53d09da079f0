using System.Text;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Text as bytes, without a byte-order mark. What the encoding cannot hold is an error, or on request a question mark.</summary>
internal sealed class EncodingSource(LobSource<char> text, Encoding encoding, bool allowNul, bool replace = false) : TranscodingSource<byte>
{
    private Encoder? _encoder;
    private int _carried;
    private long _replacements;

    /// <summary>The offset of the first unit, for messages.</summary>
    public long FirstOffset { get; init; }

    /// <summary>What positions in messages are counted in, if not the value.</summary>
    public string Where { get; init; } = "";

    /// <summary>Whether the text may end inside a pair, whose first half is then left for the next call.</summary>
    public bool IsPartial { get; init; }

    /// <summary>How many units have been turned into bytes.</summary>
    public long Consumed { get; private set; }

    public override long Replacements => _replacements;

    public override bool ReadsDatabase => text.ReadsDatabase;

    protected override async ValueTask<(ReadOnlyMemory<byte> Block, bool IsLast)> ConvertBlockAsync(IoMode io)
    {
        Memory<char> chars = Chars.Take(BlockSize);
        int filled = _carried + await text.ReadAsync(chars[_carried..], io).ConfigureAwait(false);
        bool isLast = filled < chars.Length;

        // The first half of a pair waits for the next block.
        bool mayGoOn = !isLast || IsPartial;
        int whole = mayGoOn ? Surrogates.WholeLength(chars.Span[..filled]) : filled;
        _carried = filled - whole;
        int length = Encode(chars.Span[..whole], isLast);
        chars.Span[0] = chars.Span[^1];
        Consumed += whole;
        return (Bytes.Memory[..length], isLast);
    }

    private int Encode(Span<char> block, bool isLast)
    {
        if (!allowNul && block.IndexOf('\0') is >= 0 and var nul)
            throw TextErrors.Nul(FirstOffset + Consumed + nul, Where);
        Span<byte> output = Bytes.Take(encoding.GetMaxByteCount(block.Length)).Span;
        _encoder ??= CreateEncoder();
        try
        {
            return _encoder.GetBytes(block, output, isLast);
        }
        catch (EncoderFallbackException missing)
        {
            long offset = FirstOffset + Consumed;
            int half = TextErrors.FindHalfPair(block);
            if (half >= 0)
                throw TextErrors.HalfPair(offset + half, Where);
            throw TextErrors.Unencodable(encoding, offset + missing.Index, Where);
        }
    }

    private Encoder CreateEncoder()
    {
        if (!replace)
            return TextCodec.For(encoding).Strict.GetEncoder();
        return TextCodec.WithFallbacks(encoding, new CountingEncoderFallback(NoteReplacement)).GetEncoder();
    }

    private void NoteReplacement() => _replacements++;
}
