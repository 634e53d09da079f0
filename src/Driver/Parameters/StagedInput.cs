using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Parameters;

/// <summary>A large value of a batch, waiting in a spill. Text is there as UTF-8.</summary>
internal sealed class StagedInput(Spill spill, long start, long length, bool isText, bool hasNul) : BoundInput(null)
{
    public override bool IsText => isText;

    protected override ValueTask<LobSource<byte>> OpenSourceAsync(Encoding textEncoding, bool allowNul, IoMode io)
    {
        var bytes = new SpillRange<byte>(spill, start, length);
        bool servesAsItIs = !isText || (textEncoding is UTF8Encoding && (allowNul || !hasNul));
        return new(servesAsItIs ? bytes : Encode(Own(new DecodingSource(bytes, Encoding.UTF8, replace: false)), textEncoding, allowNul));
    }
}
