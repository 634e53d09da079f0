using System.Buffers;
using System.Runtime.InteropServices;
using Oracle.ManagedDataAccess.Types;

namespace LobDriver.Oracle;

/// <summary>The LOBs that one command binds. A pooled session outlives its connection, so each must be freed.</summary>
internal sealed class TemporaryLobs(OraWire wire)
{
    private readonly List<Stream> _lobs = [];

    public T Own<T>(T lob)
        where T : Stream
    {
        _lobs.Add(lob);
        return lob;
    }

    /// <summary>Copies a source, with text in UTF-16, to a new temporary LOB.</summary>
    /// <param name="source">The data.</param>
    /// <param name="type">Blob, Clob or NClob.</param>
    /// <param name="characterSet">What the text must fit, if anything.</param>
    /// <param name="io">The I/O mode.</param>
    public async ValueTask<Bind> UploadAsync(LobSource<byte> source, OracleDbType type, CharacterSet? characterSet, IoMode io)
    {
        bool isText = type != OracleDbType.Blob;
        Stream lob = Own<Stream>(isText ? new OracleClob(wire.Connection, false, type == OracleDbType.NClob) : new OracleBlob(wire.Connection));
        byte[] piece = ArrayPool<byte>.Shared.Rent(NativeLob.PieceSize);
        try
        {
            long length = 0;
            int held = 0;
            while (true)
            {
                int count = held + await source.ReadAsync(piece.AsMemory(held), io).ConfigureAwait(false);
                if (count == 0)
                    break;

                int whole = isText && count == piece.Length ? UnitRange.WholeCharacters(piece) : count;
                characterSet?.ThrowUnlessHeld(MemoryMarshal.Cast<byte, char>(piece.AsSpan(0, whole)), length / sizeof(char));
                await NativeLob.AppendAsync(wire, lob, length, piece, whole, io).ConfigureAwait(false);
                piece.AsSpan(whole..count).CopyTo(piece);
                length += whole;
                held = count - whole;
            }

            return new Bind(type, lob);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(piece);
        }
    }

    public async ValueTask FreeAsync(IoMode io)
    {
        while (_lobs is [.., Stream last])
        {
            _lobs.RemoveAt(_lobs.Count - 1);
            await NativeLob.FreeAsync(last, io).ConfigureAwait(false);
        }
    }
}
