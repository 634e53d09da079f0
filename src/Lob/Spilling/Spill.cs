using Microsoft.IO;
using Microsoft.Win32.SafeHandles;

namespace LobDriver.Lobs;

/// <summary>
/// Temporary bytes, in pooled memory up to the threshold and in a private file beyond it.
/// Its I/O is synchronous in both modes: the file is local, and normally in the page cache.
/// </summary>
internal sealed class Spill(SpillPool pool) : IDisposable
{
    private const int BlockSize = 32 << 10;
    private const int MaxPooledBytes = 16 << 20;

    private static readonly RecyclableMemoryStreamManager Blocks = new(new RecyclableMemoryStreamManager.Options
    {
        BlockSize = BlockSize,
        MaximumSmallPoolFreeBytes = MaxPooledBytes,
    });

    private static readonly byte[] Zeros = new byte[BlockSize];

    private RecyclableMemoryStream? _memory;
    private SafeFileHandle? _file;
    private Exception? _damage;
    private int _owners = 1;

    public long Length { get; private set; }

    /// <summary>Adds an owner. The bytes are freed when every owner has disposed.</summary>
    public Spill Share()
    {
        _owners++;
        return this;
    }

    public int Read(long offset, Span<byte> buffer)
    {
        ThrowIfUnusable();
        buffer = buffer[..(int)Positions.Overlap(offset, buffer.Length, Length)];
        try
        {
            if (_file is not null)
                return FileBytes.ReadExactly(_file, offset, buffer);
            if (!buffer.IsEmpty)
            {
                _memory!.Position = offset;
                _memory.ReadExactly(buffer);
            }

            return buffer.Length;
        }
        catch (IOException exception)
        {
            throw Failed(exception);
        }
    }

    public void Append(ReadOnlySpan<byte> data) => Write(Length, data);

    public void Write(long offset, ReadOnlySpan<byte> data)
    {
        long oldLength = Length;
        if (offset > Length)
            Resize(offset);
        Grow(Math.Max(Length, offset + data.Length));
        try
        {
            if (_file is not null)
            {
                RandomAccess.Write(_file, data, offset);
            }
            else if (!data.IsEmpty)
            {
                _memory ??= Blocks.GetStream();
                _memory.Position = offset;
                _memory.Write(data);
            }
        }
        catch (IOException exception)
        {
            // A failed append can be taken back. A failed overwrite has destroyed bytes, which must never be read.
            if (offset >= oldLength)
                Resize(oldLength);
            else
                _damage = exception;
            throw Failed(exception);
        }
    }

    /// <summary>Shortens the bytes, or grows them with zeros.</summary>
    public void Resize(long length)
    {
        long oldLength = Length;
        Grow(Math.Max(length, oldLength));
        if (_file is null)
        {
            // Pooled blocks hold old data, so a gap is written out.
            for (long at = oldLength; at < length; at += Zeros.Length)
                Write(at, Zeros.AsSpan(0, (int)Math.Min(Zeros.Length, length - at)));
            _memory?.SetLength(length);
            Length = length;
            return;
        }

        try
        {
            RandomAccess.SetLength(_file, length);
        }
        catch (Exception exception) when (exception is IOException or ArgumentOutOfRangeException)
        {
            length = oldLength;
            throw Failed(exception);
        }
        finally
        {
            pool.Release(Length - length);
            Length = length;
        }
    }

    public void Dispose()
    {
        if (_owners == 0)
            return;
        _owners--;
        if (_owners > 0)
            return;
        _memory?.Dispose();
        if (_file is null)
            return;
        pool.CloseFile(_file);
        pool.Release(Length);
    }

    private void Grow(long length)
    {
        ThrowIfUnusable();
        if (_file is not null)
            pool.Reserve(length - Length);
        else if (length > pool.Threshold)
            MoveToFile(length);
        Length = length;
    }

    private void MoveToFile(long length)
    {
        pool.Reserve(length);
        SafeFileHandle? file = null;
        try
        {
            file = pool.OpenFile();
            long offset = 0;
            foreach (ReadOnlyMemory<byte> block in _memory?.GetReadOnlySequence() ?? default)
            {
                RandomAccess.Write(file, block.Span, offset);
                offset += block.Length;
            }
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            if (file is not null)
                pool.CloseFile(file);
            pool.Release(length);
            throw Failed(exception);
        }

        _file = file;
        _memory?.Dispose();
        _memory = null;
    }

    private void ThrowIfUnusable()
    {
        ObjectDisposedException.ThrowIf(_owners == 0, this);
        if (_damage is not null)
            throw Failed(_damage);
    }

    private LobDriverException Failed(Exception cause) => new(
        LobErrorCode.SpillFailed,
        $"A temporary file in '{pool.Folder}' could not be used: {cause.Message} Make room there, or set LobOptions.SpillFolder.",
        cause);
}
