using System.Buffers.Binary;
using System.Security.Cryptography;
using LobDriver.Providers;

namespace LobDriver.ChunkFormat;

/// <summary>All use of the caller's keys. Each purpose, and each LOB, has a key of its own derived from them.</summary>
internal sealed class ChunkCipher(LobOptions options) : IDisposable
{
    public const int Overhead = NonceSize + TagSize;

    private const int NonceSize = 12;
    private const int TagSize = 16;
    private const int MinKeySize = 16;
    private const int DerivedKeySize = 32;
    private const int CheckSize = 8;

    private (string KeyId, long Lob, AesGcm Aes)? _latest;

    /// <summary>Writes a nonce, a tag and the encrypted content. The tag also covers the chunk's key and its header, which binds it to its place.</summary>
    public void Seal(ChunkKey key, string keyId, ReadOnlySpan<byte> header, ReadOnlySpan<byte> content, Span<byte> output)
    {
        RandomNumberGenerator.Fill(output[..NonceSize]);
        For(keyId, key.Lob).Encrypt(output[..NonceSize], content, output.Slice(Overhead, content.Length), output[NonceSize..Overhead], Bound(key, header));
    }

    public bool TryOpen(ChunkKey key, string keyId, ReadOnlySpan<byte> header, ReadOnlySpan<byte> input, Span<byte> content)
    {
        try
        {
            For(keyId, key.Lob).Decrypt(input[..NonceSize], input[Overhead..], input[NonceSize..Overhead], content, Bound(key, header));
            return true;
        }
        catch (AuthenticationTagMismatchException)
        {
            return false;
        }
    }

    /// <summary>Gives the key of a deduplicated chunk. The secret keeps outsiders from making two contents collide.</summary>
    public ChunkKey AddressOf(ReadOnlySpan<byte> content, ValueHeader header, byte[] salt)
    {
        byte[] secret = Derive(header.Options.KeyId is { } keyId ? KeyOf(keyId) : salt, salt, header.IsText ? "text address"u8 : "address"u8);
        Span<byte> hash = stackalloc byte[HMACSHA256.HashSizeInBytes];
        HMACSHA256.HashData(secret, content, hash);

        // A negative LOB number sets the key apart from all that are not addresses.
        long lob = BinaryPrimitives.ReadInt64LittleEndian(hash) | long.MinValue | 1;
        long chunk = BinaryPrimitives.ReadInt64LittleEndian(hash[sizeof(long)..]) & long.MaxValue;
        return new ChunkKey(lob, chunk);
    }

    /// <summary>Gives what tells whether a writer has the right key for a column, and nothing more about the key.</summary>
    public string? CheckOf(string? keyId, byte[] salt) => keyId is null ? null : Convert.ToHexStringLower(Derive(KeyOf(keyId), salt, "check"u8), 0, CheckSize);

    public void Dispose()
    {
        _latest?.Aes.Dispose();
        _latest = null;
    }

    private static byte[] Derive(byte[] key, ReadOnlySpan<byte> salt, ReadOnlySpan<byte> purpose)
    {
        byte[] derived = new byte[DerivedKeySize];
        HKDF.DeriveKey(HashAlgorithmName.SHA256, key, derived, salt, purpose);
        return derived;
    }

    private static byte[] Bound(ChunkKey key, ReadOnlySpan<byte> header)
    {
        byte[] bound = new byte[(2 * sizeof(long)) + header.Length];
        BinaryPrimitives.WriteInt64LittleEndian(bound, key.Lob);
        BinaryPrimitives.WriteInt64LittleEndian(bound.AsSpan(sizeof(long)), key.Chunk);
        header.CopyTo(bound.AsSpan(2 * sizeof(long)));
        return bound;
    }

    private byte[] KeyOf(string keyId) => options.EncryptionKeys.TryGetValue(keyId, out byte[]? key) && key.Length >= MinKeySize ? key : throw ChunkErrors.UnknownKey(keyId);

    private AesGcm For(string keyId, long lob)
    {
        if (_latest is var (latestId, latestLob, aes) && latestId == keyId && latestLob == lob)
            return aes;
        Dispose();
        Span<byte> salt = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(salt, lob);
        byte[] derived = Derive(KeyOf(keyId), salt, "chunk"u8);
        _latest = (keyId, lob, new AesGcm(derived, TagSize));
        CryptographicOperations.ZeroMemory(derived);
        return _latest.Value.Aes;
    }
}
