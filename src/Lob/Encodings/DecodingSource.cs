using System.Text;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Bytes as text. Invalid bytes are an error, or on request U+FFFD.</summary>
internal sealed class DecodingSource : TranscodingSource<char>
{
    private readonly LobSource<byte> _bytes;
    private readonly Encoding _encoding;
    private readonly Decoder _decoder;
    private readonly bool _replace;
    private long _replacements;
    private bool _isAtEnd;

    public DecodingSource(LobSource<byte> bytes, Encoding encoding, bool replace)
    {
        _bytes = bytes;
        _encoding = encoding;
        _replace = replace;
        _decoder = TextCodec.WithFallbacks(encoding, decoder: new Fallback(this)).GetDecoder();
    }

    /// <summary>The offset of the first byte, for messages.</summary>
    public long FirstOffset { get; init; }

    /// <summary>Whether more bytes follow the source, so that a last character which is cut short is left for the next call.</summary>
    public bool IsPartial { get; init; }

    /// <summary>How many bytes have been turned into text.</summary>
    public long Consumed { get; private set; }

    public override long Replacements => _replacements;

    public override bool ReadsDatabase => _bytes.ReadsDatabase;

    protected override async ValueTask<(ReadOnlyMemory<char> Block, bool IsLast)> ConvertBlockAsync(IoMode io)
    {
        Memory<byte> block = Bytes.Take(BlockSize);
        int filled = await _bytes.ReadAsync(block, io).ConfigureAwait(false);
        Memory<char> output = Chars.Take(_encoding.GetMaxCharCount(BlockSize) + BlockSize);
        int count = _decoder.GetChars(block.Span[..filled], output.Span, flush: false);
        Consumed += filled;
        bool isLast = filled < BlockSize;
        if (isLast)
        {
            _isAtEnd = true;
            int tail = _decoder.GetChars([], output.Span[count..], flush: true);

            // Part of a character that is cut short may look like a whole one, as in GB18030.
            if (IsPartial)
                Consumed -= _encoding.GetByteCount(output.Span.Slice(count, tail));
            else
                count += tail;
        }

        return (output[..count], isLast);
    }

    /// <summary>Gives whether the bytes are replaced.</summary>
    private bool OnInvalid(byte[] invalid, int index)
    {
        if (_isAtEnd && IsPartial)
        {
            Consumed -= invalid.Length;
            return false;
        }

        if (_replace)
        {
            _replacements++;
            return true;
        }

        int start = IsReportedLate(invalid, index) ? index - invalid.Length : index;
        throw TextErrors.InvalidSource(_encoding, Math.Max(0, FirstOffset + Consumed + start));
    }

    // Decoders give the index after the bytes for a lone first half of a pair in UTF-16, and for bytes kept from the block before in GB18030.
    private bool IsReportedLate(byte[] invalid, int index)
    {
        if (_isAtEnd)
            return false;
        TextCodec codec = TextCodec.For(_encoding);
        if (codec.IsUtf16)
            return char.IsHighSurrogate(codec.UnitAt(invalid, 0));
        return index == 0 && !Bytes.Span.StartsWith(invalid);
    }

    private sealed class Fallback(DecodingSource owner) : DecoderFallback
    {
        public override int MaxCharCount => 1;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(owner);
    }

    private sealed class Buffer(DecodingSource owner) : DecoderFallbackBuffer
    {
        private int _remaining;

        public override int Remaining => _remaining;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            bool isReplaced = owner.OnInvalid(bytesUnknown, index);
            _remaining = isReplaced ? 1 : 0;
            return isReplaced;
        }

        public override char GetNextChar() => Interlocked.Exchange(ref _remaining, 0) > 0 ? '\uFFFD' : '\0';

        public override bool MovePrevious() => Interlocked.Exchange(ref _remaining, 1) == 0;
    }
}
