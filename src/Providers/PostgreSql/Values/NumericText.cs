using System.Globalization;
using System.Text;

namespace LobDriver.PostgreSql;

/// <summary>A numeric as the server sends it: a header, and then digits in base 10,000.</summary>
internal readonly ref struct NumericText
{
    private const int DigitWidth = 4;
    private const ushort Positive = 0;
    private const ushort NotANumber = 0xC000;
    private const ushort Infinity = 0xD000;
    private const int SurelyInDecimal = 24;

    private readonly ReadOnlySpan<byte> _digits;
    private readonly int _weightOfFirst;
    private readonly ushort _sign;
    private readonly int _scale;

    public NumericText(ReadOnlySpan<byte> sent)
    {
        var reader = new WireReader(sent);
        int count = reader.UInt16();
        _weightOfFirst = reader.Int16();
        _sign = reader.UInt16();
        _scale = reader.Int16();
        _digits = reader.Take(count * sizeof(short));
    }

    /// <summary>Whether it is finite, and so short that a decimal is sure to hold it.</summary>
    public bool IsShort => _sign < NotANumber && (Math.Max(_weightOfFirst + 1, 0) * DigitWidth) + _scale <= SurelyInDecimal;

    public override string ToString()
    {
        if (_sign >= NotANumber)
            return _sign switch { NotANumber => "NaN", Infinity => "Infinity", _ => "-Infinity" };

        var text = new StringBuilder(_sign == Positive ? "" : "-");
        text.Append(CultureInfo.InvariantCulture, $"{(_weightOfFirst < 0 ? 0 : Digit(0))}");
        for (int i = 1; i <= _weightOfFirst; i++)
            text.Append(CultureInfo.InvariantCulture, $"{Digit(i):D4}");

        int length = text.Length + (_scale > 0 ? _scale + 1 : 0);
        text.Append('.');
        for (int i = _weightOfFirst + 1; text.Length < length; i++)
            text.Append(CultureInfo.InvariantCulture, $"{Digit(i):D4}");
        return text.ToString(0, length);
    }

    private int Digit(int index)
    {
        int offset = index * sizeof(short);
        return offset >= 0 && offset < _digits.Length ? new WireReader(_digits[offset..]).Int16() : 0;
    }
}
