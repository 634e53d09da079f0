namespace LobDriver.Benchmarks;

internal static class TempFile
{
    public static FileStream Create() => new(
        Path.Join(Path.GetTempPath(), Path.GetRandomFileName()), FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);
}
