using System.Text;

namespace LobDriver.Ogre;

/// <summary>The text of a mapping file.</summary>
internal static class MappingFile
{
    public const int MaxSize = 1 << 20;

    public static async ValueTask<string> ReadAsync(string path, IoMode io)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        byte[] bytes = new byte[MaxSize + 1];
        int count;
        try
        {
            using FileStream file = File.OpenRead(path);
            count = io.IsAsync
                ? await file.ReadAtLeastAsync(bytes, bytes.Length, throwOnEndOfStream: false, io.CancellationToken).ConfigureAwait(false)
                : file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        }
        catch (Exception failure) when (failure is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new LobDriverException(LobErrorCode.FileNotFound, $"There is no mapping file '{path}'. Check its name.", failure);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            string reason = Directory.Exists(path) ? "it is a folder." : failure.Message;
            throw new LobDriverException(LobErrorCode.FileFailed, $"'{path}' cannot be read: {reason}", failure);
        }

        if (count > MaxSize)
            throw new LobDriverException(LobErrorCode.TooLarge, $"'{path}' is over 1 MiB, which no mapping file is.");
        return Decode(bytes.AsSpan(0, count), path);
    }

    public static async ValueTask SaveAsync(string path, string json, IoMode io)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (new FileInfo(path) is { LinkTarget: not null } link)
            path = link.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        io.ThrowIfCancelled();
        try
        {
            await WholeFile.WriteAsync(path, file => WriteAsync(file, Encoding.UTF8.GetBytes(json), io), io).ConfigureAwait(false);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new LobDriverException(LobErrorCode.FileFailed, $"'{path}' cannot be written: {failure.Message}", failure);
        }
    }

    private static ValueTask WriteAsync(FileStream file, byte[] bytes, IoMode io)
    {
        if (io.IsAsync)
            return file.WriteAsync(bytes, io.CancellationToken);
        file.Write(bytes);
        return default;
    }

    // JSON starts with an ASCII character, so even without a mark its zeros tell the encoding.
    private static string Decode(ReadOnlySpan<byte> bytes, string path)
    {
        Encoding encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [_, 0, 0, 0, ..] => new UTF32Encoding(bigEndian: false, false, throwOnInvalidCharacters: true),
            [0, 0, ..] => new UTF32Encoding(bigEndian: true, false, throwOnInvalidCharacters: true),
            [0xFF, 0xFE, ..] or [_, 0, ..] => new UnicodeEncoding(bigEndian: false, false, throwOnInvalidBytes: true),
            [0xFE, 0xFF, ..] or [0, ..] => new UnicodeEncoding(bigEndian: true, false, throwOnInvalidBytes: true),
            _ => new UTF8Encoding(false, throwOnInvalidBytes: true),
        };
        try
        {
            return encoding.GetString(bytes);
        }
        catch (DecoderFallbackException invalid)
        {
            int line = 1 + bytes[..Math.Clamp(invalid.Index, 0, bytes.Length)].Count((byte)'\n');
            throw Mistake.At(Mistake.Place(line, $"'{path}'"), $"the text is not valid {encoding.WebName.ToUpperInvariant()}. Save the file as UTF-8.", invalid);
        }
    }
}
