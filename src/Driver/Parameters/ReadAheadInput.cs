using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Parameters;

/// <summary>Stands for a large value that has been read ahead, in one execution. Text is there as UTF-8.</summary>
internal sealed class ReadAheadInput(ReadAheadSource source, bool isText) : BoundInput(null)
{
    public override bool IsText => isText;

    protected override ValueTask<LobSource<byte>> OpenSourceAsync(Encoding textEncoding, bool allowNul, IoMode io)
    {
        bool servesAsItIs = !isText || (textEncoding is UTF8Encoding && allowNul);
        return new(servesAsItIs ? source : Encode(Own(new DecodingSource(source, Encoding.UTF8, replace: false)), textEncoding, allowNul));
    }
}
