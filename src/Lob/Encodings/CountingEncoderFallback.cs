using System.Text;

namespace LobDriver.Lobs;

/// <summary>Writes one question mark for each character that an encoding lacks, and says so.</summary>
internal sealed class CountingEncoderFallback(Action replaced) : EncoderFallback
{
    public override int MaxCharCount => 1;

    public override EncoderFallbackBuffer CreateFallbackBuffer() => new Buffer(replaced);

    private sealed class Buffer(Action replaced) : EncoderFallbackBuffer
    {
        private int _remaining;

        public override int Remaining => _remaining;

        public override bool Fallback(char charUnknown, int index)
        {
            replaced();
            _remaining = 1;
            return true;
        }

        public override bool Fallback(char charUnknownHigh, char charUnknownLow, int index) => Fallback(charUnknownHigh, index);

        public override char GetNextChar() => Interlocked.Exchange(ref _remaining, 0) > 0 ? '?' : '\0';

        public override bool MovePrevious() => Interlocked.Exchange(ref _remaining, 1) == 0;
    }
}
