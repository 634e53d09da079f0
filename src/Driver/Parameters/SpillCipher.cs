using System.Buffers.Binary;
using System.Security.Cryptography;

namespace LobDriver.Parameters;

/// <summary>Encrypts the numbered pieces of one spill in place, under a random key that is never stored.</summary>
internal sealed class SpillCipher : IDisposable
{
    /// <summary>The bytes that follow each piece.</summary>
    public const int TagSize = 16;

    private const int KeySize = 32;
    private const int NonceSize = 12;

    private readonly AesGcm _aes = new(RandomNumberGenerator.GetBytes(KeySize), TagSize);
    private readonly byte[] _nonce = new byte[NonceSize];

    public void Seal(long number, Span<byte> pieceAndTag)
    {
        Span<byte> piece = pieceAndTag[..^TagSize];
        _aes.Encrypt(NonceOf(number), piece, piece, pieceAndTag[^TagSize..]);
    }

    public void Open(long number, Span<byte> pieceAndTag)
    {
        Span<byte> piece = pieceAndTag[..^TagSize];
        _aes.Decrypt(NonceOf(number), piece, pieceAndTag[^TagSize..], piece);
    }

    public void Dispose() => _aes.Dispose();

    private byte[] NonceOf(long number)
    {
        BinaryPrimitives.WriteInt64LittleEndian(_nonce, number);
        return _nonce;
    }
}
