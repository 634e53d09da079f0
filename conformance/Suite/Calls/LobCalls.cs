namespace LobDriver.Conformance;

/// <summary>The calls that Blob and Clob inherit, in the scenario's I/O mode.</summary>
internal static class LobCalls
{
    public static Task<long> GetLength(this Lob lob, Scenario s) => s.Get(lob.GetLength, () => lob.GetLengthAsync(s.Token));

    public static Task Truncate(this Lob lob, Scenario s, long length) => s.Run(() => lob.Truncate(length), () => lob.TruncateAsync(length, s.Token));

    public static Task Resize(this Lob lob, Scenario s, long length) => s.Run(() => lob.Resize(length), () => lob.ResizeAsync(length, s.Token));

    public static Task<long> Erase(this Lob lob, Scenario s, long position, long length) =>
        s.Get(() => lob.Erase(position, length), () => lob.EraseAsync(position, length, s.Token));

    public static Task<long> Cut(this Lob lob, Scenario s, long position, long length) =>
        s.Get(() => lob.Cut(position, length), () => lob.CutAsync(position, length, s.Token));

    public static Task Open(this Lob lob, Scenario s, LobMode mode = LobMode.ReadWrite) => s.Run(() => lob.Open(mode), () => lob.OpenAsync(mode, s.Token));

    public static Task Close(this Lob lob, Scenario s) => s.Run(lob.Close, () => lob.CloseAsync(s.Token));
}
