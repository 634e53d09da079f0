using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.ChunkFormat;

/// <summary>Turns content into a chunk's stored form and back: a checksum, the version, the role, the steps taken, a key id, then the content.</summary>
internal sealed class ChunkCodec(LobOptions options) : IDisposable
{
    private const int ChecksumSize = sizeof(ulong);
    private const int VersionAt = ChecksumSize;
    private const int RoleAt = VersionAt + 1;
    private const int StepsAt = RoleAt + 1;
    private const int KeyIdLengthAt = StepsAt + 1;
    private const int KeyIdAt = KeyIdLengthAt + 1;

    private const int FastBrotliQuality = 1;

    // 2^17 bytes are one chunk.
    private const int BrotliWindowBits = 17;

    private readonly PooledBuffer<byte> _text = new();
    private readonly PooledBuffer<byte> _packed = new();
    private readonly PooledBuffer<byte> _opened = new();

    [Flags]
    private enum Steps : byte
    {
        None = 0,
        Utf8 = 1,
        Brotli = 2,
    }

    public ChunkCipher Cipher { get; } = new(options);

    public static bool IsIntact(ChunkKey key, ReadOnlySpan<byte> stored) =>
        stored.Length >= KeyIdAt && BinaryPrimitives.ReadUInt64LittleEndian(stored) == Checksum(key, stored[ChecksumSize..]);

    /// <summary>Gives the size of the stored form, for which the output has room.</summary>
    public int Encode(ChunkKey key, ChunkRole role, ReadOnlySpan<byte> content, ValueHeader value, Span<byte> output)
    {
        Steps steps = Steps.None;
        if (role == ChunkRole.Data && value.IsText && TryNarrow(ref content))
            steps |= Steps.Utf8;
        if (role == ChunkRole.Data && value.Options.Compress && TryCompress(ref content))
            steps |= Steps.Brotli;

        string? keyId = value.Options.KeyId;
        int keyIdLength = Encoding.UTF8.GetBytes(keyId, output[KeyIdAt..]);
        output[VersionAt] = ChunkLimits.Version;
        output[RoleAt] = (byte)role;
        output[StepsAt] = (byte)steps;
        output[KeyIdLengthAt] = (byte)keyIdLength;

        int contentAt = KeyIdAt + keyIdLength;
        if (keyId is null)
            content.CopyTo(output[contentAt..]);
        else
            Cipher.Seal(key, keyId, output[VersionAt..contentAt], content, output[contentAt..]);

        int size = contentAt + content.Length + (keyId is null ? 0 : ChunkCipher.Overhead);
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
        int contentAt = CheckHeader(key, role, stored);
        string? ownKeyId = contentAt == KeyIdAt ? null : Encoding.UTF8.GetString(stored[KeyIdAt..contentAt]);
        if (role != ChunkRole.Root && ownKeyId != keyId)
            throw ChunkErrors.Damaged(key, "it is not encrypted as the rest of its value is");
        keyId = ownKeyId;

        var steps = (Steps)stored[StepsAt];
        ReadOnlySpan<byte> content = stored[contentAt..];
        if (keyId is not null)
            content = Decrypt(key, role, keyId, stored[VersionAt..contentAt], content);
        if (steps.HasFlag(Steps.Brotli))
            content = Decompress(key, content);
        if (steps.HasFlag(Steps.Utf8))
            content = Widen(key, content);
        return content;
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

    /// <summary>Gives the offset of what follows the header.</summary>
    private static int CheckHeader(ChunkKey key, ChunkRole role, ReadOnlySpan<byte> stored)
    {
        if (!IsIntact(key, stored))
            throw ChunkErrors.Damaged(key, "its checksum is wrong");
        if (stored[VersionAt] > ChunkLimits.Version)
            throw ChunkErrors.Newer(stored[VersionAt], ChunkLimits.Version);

        int keyIdLength = stored[KeyIdLengthAt];
        int contentAt = KeyIdAt + keyIdLength;
        int leastSize = contentAt + (keyIdLength == 0 ? 0 : ChunkCipher.Overhead);
        if (stored[RoleAt] != (byte)role || keyIdLength > ChunkLimits.MaxKeyIdBytes || stored.Length < leastSize)
            throw ChunkErrors.Damaged(key, "its header is wrong");
        return contentAt;
    }

    // Text that is longer in UTF-8, or that starts or ends inside a pair, stays UTF-16.
    private bool TryNarrow(ref ReadOnlySpan<byte> content)
    {
        Span<byte> narrow = _text.Take(content.Length).Span;
        if (Utf8.FromUtf16(MemoryMarshal.Cast<byte, char>(content), narrow, out _, out int written, replaceInvalidSequences: false) != OperationStatus.Done)
            return false;
        content = narrow[..written];
        return true;
    }

    private bool TryCompress(ref ReadOnlySpan<byte> content)
    {
        Span<byte> packed = _packed.Take(content.Length).Span;
        if (!BrotliEncoder.TryCompress(content, packed, out int written, FastBrotliQuality, BrotliWindowBits) || written >= content.Length)
            return false;
        content = packed[..written];
        return true;
    }

    private Span<byte> Decrypt(ChunkKey key, ChunkRole role, string keyId, ReadOnlySpan<byte> header, ReadOnlySpan<byte> sealedContent)
    {
        Span<byte> opened = _opened.Take(sealedContent.Length - ChunkCipher.Overhead).Span;
        if (Cipher.TryOpen(key, keyId, header, sealedContent, opened))
            return opened;

        // Below the root, the key has proved right already.
        throw role == ChunkRole.Root ? ChunkErrors.WrongKey(keyId) : ChunkErrors.Damaged(key, "it has been altered, or moved from another place");
    }

    private Span<byte> Decompress(ChunkKey key, ReadOnlySpan<byte> packed)
    {
        Span<byte> content = _packed.Take(ChunkLimits.ChunkSize).Span;
        if (!BrotliDecoder.TryDecompress(packed, content, out int written))
            throw ChunkErrors.Damaged(key, "it cannot be decompressed");
        return content[..written];
    }

    private Span<byte> Widen(ChunkKey key, ReadOnlySpan<byte> narrow)
    {
        Span<byte> wide = _text.Take(ChunkLimits.ChunkSize).Span;
        if (Utf8.ToUtf16(narrow, MemoryMarshal.Cast<byte, char>(wide), out _, out int units, replaceInvalidSequences: false) != OperationStatus.Done)
            throw ChunkErrors.Damaged(key, "its text is invalid");
        return wide[..(units * sizeof(char))];
    }
}
