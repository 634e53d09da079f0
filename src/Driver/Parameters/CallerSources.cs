using LobDriver.Lobs;

namespace LobDriver.Parameters;

/// <summary>Tells the caller's sources whose data is at hand from those that may wait for it, as one from a network does.</summary>
/// <remarks>The types are compared exactly, because a subclass may read from anywhere.</remarks>
internal static class CallerSources
{
    public static bool MayWait(Stream stream, LobHost host)
    {
        if (stream is BlobReadStream lob)
            return MayWait(lob.Locator, host);
        bool isFile = stream.GetType() == typeof(FileStream) && stream.CanSeek;
        return !isFile && stream.GetType() != typeof(MemoryStream);
    }

    public static bool MayWait(TextReader reader, LobHost host)
    {
        if (reader is ClobReader lob)
            return MayWait(lob.Locator, host);
        if (reader.GetType() == typeof(StreamReader))
            return MayWait(((StreamReader)reader).BaseStream, host);
        return reader.GetType() != typeof(StringReader);
    }

    /// <summary>A LOB may wait if it is in the database of another connection.</summary>
    public static bool MayWait<T>(Locator<T> lob, LobHost host)
        where T : unmanaged => lob.Host != host && lob.Identity.IsTransactional;
}
