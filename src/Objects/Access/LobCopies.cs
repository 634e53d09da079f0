using LobDriver.Lobs;

namespace LobDriver.Objects;

internal static class LobCopies
{
    /// <summary>Copies a value and its content type into a temporary LOB, which the caller disposes.</summary>
    public static async ValueTask<Lob> CopyAsync(this LobConnection db, Lob source, IoMode io)
    {
        Lob copy = source is Clob ? db.CreateClob() : db.CreateBlob();
        try
        {
            if (source is Clob text)
                await io.RunAsync(() => ((Clob)copy).CopyFrom(text), token => ((Clob)copy).CopyFromAsync(text, cancellationToken: token)).ConfigureAwait(false);
            else
                await io.RunAsync(() => ((Blob)copy).CopyFrom((Blob)source), token => ((Blob)copy).CopyFromAsync((Blob)source, cancellationToken: token)).ConfigureAwait(false);
            ((TemporaryStorage)copy.Core.Identity).ContentType = io.IsAsync ? await source.GetContentTypeAsync(io.CancellationToken).ConfigureAwait(false) : source.GetContentType();
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }
}
