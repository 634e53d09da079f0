using System.Text;

namespace LobDriver.Conformance;

/// <summary>Loads and conversions in the scenario's I/O mode.</summary>
internal static class TransferCalls
{
    public static Task<LobTransfer> LoadFromFile(this Blob blob, Scenario s, Bfile file, long? length = null, long position = 1, long from = 1, IProgress<long>? progress = null) =>
        s.Get(() => blob.LoadFromFile(file, length, position, from, progress), () => blob.LoadFromFileAsync(file, length, position, from, progress, s.Token));

    public static Task<LobTransfer> LoadFromFile(
        this Clob clob, Scenario s, Bfile file, Encoding? encoding = null, long? length = null, long position = 1, long from = 1, bool replace = false, IProgress<long>? progress = null) =>
        s.Get(
            () => clob.LoadFromFile(file, encoding, length, position, from, replace, progress),
            () => clob.LoadFromFileAsync(file, encoding, length, position, from, replace, progress, s.Token));

    public static Task<LobTransfer> ConvertFrom(
        this Clob clob, Scenario s, Blob bytes, Encoding? encoding = null, long? length = null, long position = 1, long from = 1, bool replace = false, IProgress<long>? progress = null) =>
        s.Get(
            () => clob.ConvertFrom(bytes, encoding, length, position, from, replace, progress),
            () => clob.ConvertFromAsync(bytes, encoding, length, position, from, replace, progress, s.Token));

    public static Task<LobTransfer> ConvertFrom(
        this Blob blob, Scenario s, Clob text, Encoding? encoding = null, long? length = null, long position = 1, long from = 1, bool replace = false, IProgress<long>? progress = null) =>
        s.Get(
            () => blob.ConvertFrom(text, encoding, length, position, from, replace, progress),
            () => blob.ConvertFromAsync(text, encoding, length, position, from, replace, progress, s.Token));
}
