namespace LobDriver.Lobs;

/// <summary>Turns the file system's errors into the driver's.</summary>
internal static class FileErrors
{
    public static LobDriverException NotFound(string description, Exception? cause = null) =>
        new(LobErrorCode.FileNotFound, $"{Capitalised(description)} does not exist. Check its name, including letter case.", cause);

    public static LobDriverException? Translate(Exception exception, string description) => exception switch
    {
        FileNotFoundException or DirectoryNotFoundException => NotFound(description, exception),
        IOException or UnauthorizedAccessException => new(LobErrorCode.FileFailed, $"{Capitalised(description)} could not be used: {exception.Message}", exception),
        _ => null,
    };

    private static string Capitalised(string text) => char.ToUpperInvariant(text[0]) + text[1..];
}
