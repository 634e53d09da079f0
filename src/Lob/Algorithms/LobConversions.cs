using System.Text;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Copies between bytes and text, on 1-based positions.</summary>
internal static class LobConversions
{
    public static ValueTask<LobTransfer> DecodeAsync(this Locator<char> clob, Locator<byte> source, TransferRange range, Encoding? named, bool replace, IProgress<long>? progress, IoMode io) =>
        clob.WritingAsync(
            async () =>
            {
                // The mark is looked for at the very start, so that later parts of one file are read alike.
                byte[] sample = new byte[EncodingDetection.SampleSize];
                int sampled = await LobReads.WithRangeAsync(source, clob.Host, 0, sample.Length, start => start.ReadAsync(sample, io), io).ConfigureAwait(false);
                (Encoding encoding, int preamble) = EncodingDetection.Detect(sample.AsSpan(0, sampled), named);
                if (range.SourceOffset > 0 && TextCodec.IsStateful(encoding))
                    throw new ArgumentException($"{encoding.WebName} uses escape sequences, so it can only be decoded from the start. Load all of it, then copy the part.");
                long first = Math.Max(range.SourceOffset, preamble);
                long count = Math.Max(0, range.SourceOffset + range.Count - first);
                bool isPartial = await LobReads.WithRangeAsync(source, clob.Host, first + count, 1, next => new ValueTask<bool>(next.Length > 0), io).ConfigureAwait(false);
                return await LobReads.WithRangeAsync(source, clob.Host, first, count, WriteAsync, io).ConfigureAwait(false);

                async ValueTask<LobTransfer> WriteAsync(RangeSource<byte> bytes)
                {
                    using var text = new DecodingSource(new CountingSource<byte>(bytes, progress), encoding, replace) { FirstOffset = first, IsPartial = isPartial };
                    EditResult result = await clob.ApplyAsync(Edit<char>.Overwrite(range.Offset, text), null, io).ConfigureAwait(false);
                    return new LobTransfer(range.Offset + result.Inserted + 1, first + text.Consumed + 1, text.Replacements);
                }
            },
            io);

    public static ValueTask<LobTransfer> EncodeAsync(this Locator<byte> blob, Locator<char> source, TransferRange range, Encoding? encoding, bool replace, IProgress<long>? progress, IoMode io)
    {
        return blob.WritingAsync(() => LobReads.WithRangeAsync(source, blob.Host, range.SourceOffset, range.Count, WriteAsync, io), io);

        async ValueTask<LobTransfer> WriteAsync(RangeSource<char> chars)
        {
            using var bytes = new EncodingSource(new CountingSource<char>(chars, progress), encoding ?? Encoding.UTF8, allowNul: true, replace)
            {
                FirstOffset = range.SourceOffset,
                Where = " of the source",
                IsPartial = true,
            };
            EditResult result = await blob.ApplyAsync(Edit<byte>.Overwrite(range.Offset, bytes), null, io).ConfigureAwait(false);
            return new LobTransfer(range.Offset + result.Inserted + 1, range.SourceOffset + bytes.Consumed + 1, bytes.Replacements);
        }
    }

    public static async ValueTask<LobTransfer> LoadAsync(this Locator<byte> blob, Locator<byte> file, long? length, long position, long sourcePosition, IProgress<long>? progress, IoMode io)
    {
        long count = await blob.CopyAsync(file, length, position, sourcePosition, progress, io).ConfigureAwait(false);
        return new LobTransfer(position + count, sourcePosition + count, 0);
    }
}
