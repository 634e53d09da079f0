using System.Buffers.Binary;

namespace LobDriver.PostgreSql;

/// <summary>Reads the fields of a value in the server's binary form, one after another.</summary>
internal ref struct WireReader(ReadOnlySpan<byte> sent)
{
    private ReadOnlySpan<byte> _rest = sent;

    public readonly bool IsAtEnd => _rest.IsEmpty;

    public ReadOnlySpan<byte> Take(int count)
    {
        ReadOnlySpan<byte> taken = _rest[..count];
        _rest = _rest[count..];
        return taken;
    }

    public byte Byte() => Take(1)[0];

    public short Int16() => BinaryPrimitives.ReadInt16BigEndian(Take(sizeof(short)));

    public ushort UInt16() => BinaryPrimitives.ReadUInt16BigEndian(Take(sizeof(ushort)));

    public int Int32() => BinaryPrimitives.ReadInt32BigEndian(Take(sizeof(int)));

    public uint UInt32() => BinaryPrimitives.ReadUInt32BigEndian(Take(sizeof(uint)));

    public long Int64() => BinaryPrimitives.ReadInt64BigEndian(Take(sizeof(long)));

    public ulong UInt64() => BinaryPrimitives.ReadUInt64BigEndian(Take(sizeof(ulong)));

    public float Single() => BinaryPrimitives.ReadSingleBigEndian(Take(sizeof(float)));

    public double Double() => BinaryPrimitives.ReadDoubleBigEndian(Take(sizeof(double)));

    /// <summary>Takes the bytes before a NUL, and skips that.</summary>
    public ReadOnlySpan<byte> Terminated() => Take(_rest.IndexOf((byte)0) + 1)[..^1];

    /// <summary>Takes a value that follows its length. Gives false for NULL.</summary>
    public bool TrySized(out ReadOnlySpan<byte> value)
    {
        int length = Int32();
        value = Take(Math.Max(length, 0));
        return length >= 0;
    }
}
