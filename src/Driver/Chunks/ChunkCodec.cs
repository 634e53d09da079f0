using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Chunks;

internal enum ChunkRole : byte
{
    Data,
    Branch,
    Root,
}

/// <summary>Turns content into a chunk's stored form and back: a checksum, the version, the role, the steps taken, a key id, then the content.</summary>
internal sealed class ChunkCodec(LobOptions options) : IDisposable
{
    public const int ChunkSize = 128 << 10;

    private const int ChecksumSize = 8;
    private const int FixedSize = ChecksumSize + 4;

    private readonly PooledBuffer<byte> _text = new();
    private readonly PooledBuffer<byte> _packed = new();
    private readonly PooledBuffer<byte> _opened = new();

    [Flags]
    private enum Steps : byte
    {
        Utf8 = 1,
        Brotli = 2,
    }

    public ChunkCipher Cipher { get; } = new(options);

    public static bool IsIntact(ChunkKey key, ReadOnlySpan<byte> stored) =>
        stored.Length >= FixedSize && BinaryPrimitives.ReadUInt64LittleEndian(stored) == Checksum(key, stored[ChecksumSize..]);

    /// <summary>Gives the size of the stored form, for which the output has room.</summary>
    public int Encode(ChunkKey key, ChunkRole role, ReadOnlySpan<byte> content, ValueHeader value, Span<byte> output)
    {
        Steps steps = 0;

        // Text that is no shorter in UTF-8, or that starts or ends inside a pair, stays UTF-16.
        if (role == ChunkRole.Data && value.IsText
            && Utf8.FromUtf16(MemoryMarshal.Cast<byte, char>(content), _text.Take(content.Length).Span, out _, out int narrow, replaceInvalidSequences: false) == OperationStatus.Done)
        {
            content = _text.Span[..narrow];
            steps |= Steps.Utf8;
        }

        if (role == ChunkRole.Data && value.Options.Compress && BrotliEncoder.TryCompress(content, _packed.Take(content.Length).Span, out int packed, quality: 1, window: 17) && packed < content.Length)
        {
            content = _packed.Span[..packed];
            steps |= Steps.Brotli;
        }

        int start = FixedSize + Encoding.UTF8.GetBytes(value.Options.KeyId, output[FixedSize..]);
        ((ReadOnlySpan<byte>)[ChunkErrors.Version, (byte)role, (byte)steps, (byte)(start - FixedSize)]).CopyTo(output[ChecksumSize..]);
        int size = start + content.Length + (value.Options.KeyId is null ? 0 : ChunkCipher.Overhead);
        if (value.Options.KeyId is { } keyId)
            Cipher.Seal(key, keyId, output[ChecksumSize..start], content, output[start..]);
        else
            content.CopyTo(output[start..]);
        BinaryPrimitives.WriteUInt64LittleEndian(output, Checksum(key, output[ChecksumSize..size]));
        return size;
    }

    /// <summary>Gives the content, which is valid until the next call.</summary>
    /// <param name="key">Where the chunk was found.</param>
    /// <param name="role">What it must be.</param>
    /// <param name="stored">Its stored form.</param>
    /// <param name="keyId">The key of the value, which a root names and all below it must have.</param>
    public ReadOnlySpan<byte> Decode(ChunkKey key, ChunkRole role, ReadOnlySpan<byte> stored, ref string? keyId)
    {
        if (!IsIntact(key, stored))
            throw ChunkErrors.Damaged(key, "its checksum is wrong");
        if (stored[ChecksumSize] > ChunkErrors.Version)
            throw ChunkErrors.Newer(stored[ChecksumSize]);
        (var steps, int start) = ((Steps)stored[ChecksumSize + 2], FixedSize + stored[FixedSize - 1]);
        if (stored[ChecksumSize + 1] != (byte)role || start > FixedSize + 64 || stored.Length < start + (start > FixedSize ? ChunkCipher.Overhead : 0))
            throw ChunkErrors.Damaged(key, "its header is wrong");

        string? ownKeyId = start == FixedSize ? null : Encoding.UTF8.GetString(stored[FixedSize..start]);
        keyId = role == ChunkRole.Root || ownKeyId == keyId ? ownKeyId : throw ChunkErrors.Damaged(key, "it is not encrypted as the rest of its value is");
        ReadOnlySpan<byte> content = stored[start..];
        if (keyId is not null)
        {
            Span<byte> opened = _opened.Take(content.Length - ChunkCipher.Overhead).Span;
            content = Cipher.TryOpen(key, keyId, stored[ChecksumSize..start], content, opened) ? opened
                : throw (role == ChunkRole.Root ? ChunkErrors.WrongKey(keyId) : ChunkErrors.Damaged(key, "it has been altered, or moved from another place"));
        }

        if (steps.HasFlag(Steps.Brotli))
            content = BrotliDecoder.TryDecompress(content, _packed.Take(ChunkSize).Span, out int unpacked) ? _packed.Span[..unpacked] : throw ChunkErrors.Damaged(key, "it cannot be decompressed");
        if (!steps.HasFlag(Steps.Utf8))
            return content;
        return Utf8.ToUtf16(content, MemoryMarshal.Cast<byte, char>(_text.Take(ChunkSize).Span), out _, out int units, replaceInvalidSequences: false) == OperationStatus.Done
            ? _text.Span[..(2 * units)]
            : throw ChunkErrors.Damaged(key, "its text is invalid");
    }

    public void Dispose()
    {
        _text.Dispose();
        _packed.Dispose();
        _opened.Dispose();
        Cipher.Dispose();
    }

    // The seed makes a chunk under another key fail too.
    private static ulong Checksum(ChunkKey key, ReadOnlySpan<byte> bytes) => XxHash3.HashToUInt64(bytes, key.Lob ^ key.Chunk);
}
