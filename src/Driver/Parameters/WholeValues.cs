using System.Text;
using LobDriver.Providers;

namespace LobDriver.Parameters;

internal static class WholeValues
{
    private const int MaxStringBytes = 2 * 0x3FFFFFDF;

    /// <summary>Gives a large parameter as a string or an array, for a command that takes nothing else.</summary>
    public static async ValueTask<object> LoadAsync(LobInput input, ProviderContext context, IoMode io)
    {
        LobSource<byte> source = await input.OpenAsync(Encoding.Unicode, allowNul: true, io).ConfigureAwait(false);
        using Stream staged = await context.StageAsync(source, input.IsText ? MaxStringBytes : Array.MaxLength, io).ConfigureAwait(false);
        context.NoteLoadedWhole(staged.Length, "the provider's command takes no stream");
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)staged.Length);
        staged.ReadExactly(bytes);
        return input.IsText ? Encoding.Unicode.GetString(bytes) : bytes;
    }
}
