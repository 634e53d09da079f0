using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver;

/// <summary>
/// Reads and writes many LOBs in a few round trips, each with its own position and amount.
/// Locators may repeat, and may be of any mix of storages.
/// </summary>
public static class LobArray
{
    private const int DefaultPieceSize = 64 << 10;

    /// <summary>Reads a range of each LOB into its own buffer.</summary>
    /// <returns>The count read for each, in order.</returns>
    public static int[] Read(IReadOnlyList<BlobRead> reads) =>
        IoMode.Result(ArrayCalls.ReadAsync(reads, read => (Blob.Of(read.Blob), read.Position, read.Buffer), IoMode.Sync));

    /// <inheritdoc cref="Read(IReadOnlyList{BlobRead})"/>
    public static Task<int[]> ReadAsync(IReadOnlyList<BlobRead> reads, CancellationToken cancellationToken = default) =>
        ArrayCalls.ReadAsync(reads, read => (Blob.Of(read.Blob), read.Position, read.Buffer), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads a range of each LOB into its own buffer.</summary>
    /// <returns>The count read for each, in order.</returns>
    public static int[] Read(IReadOnlyList<ClobRead> reads) =>
        IoMode.Result(ArrayCalls.ReadAsync(reads, read => (Clob.Of(read.Clob), read.Position, read.Buffer), IoMode.Sync));

    /// <inheritdoc cref="Read(IReadOnlyList{ClobRead})"/>
    public static Task<int[]> ReadAsync(IReadOnlyList<ClobRead> reads, CancellationToken cancellationToken = default) =>
        ArrayCalls.ReadAsync(reads, read => (Clob.Of(read.Clob), read.Position, read.Buffer), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads a range of each LOB into its own buffer.</summary>
    /// <returns>The count read for each, in order.</returns>
    public static int[] Read(IReadOnlyList<BfileRead> reads) =>
        IoMode.Result(ArrayCalls.ReadAsync(reads, read => (Bfile.Of(read.Bfile), read.Position, read.Buffer), IoMode.Sync));

    /// <inheritdoc cref="Read(IReadOnlyList{BfileRead})"/>
    public static Task<int[]> ReadAsync(IReadOnlyList<BfileRead> reads, CancellationToken cancellationToken = default) =>
        ArrayCalls.ReadAsync(reads, read => (Bfile.Of(read.Bfile), read.Position, read.Buffer), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Overwrites or extends each LOB, in order and all or nothing. Stored LOBs must share one connection.</summary>
    /// <returns>The count written to each, in order.</returns>
    public static int[] Write(IReadOnlyList<BlobWrite> writes) =>
        IoMode.Result(ArrayCalls.WriteAsync(writes, write => (Blob.Of(write.Blob), write.Position, write.Data), IoMode.Sync));

    /// <inheritdoc cref="Write(IReadOnlyList{BlobWrite})"/>
    public static Task<int[]> WriteAsync(IReadOnlyList<BlobWrite> writes, CancellationToken cancellationToken = default) =>
        ArrayCalls.WriteAsync(writes, write => (Blob.Of(write.Blob), write.Position, write.Data), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Overwrites or extends each LOB, in order and all or nothing. Stored LOBs must share one connection.</summary>
    /// <returns>The count written to each, in order.</returns>
    public static int[] Write(IReadOnlyList<ClobWrite> writes) =>
        IoMode.Result(ArrayCalls.WriteAsync(writes, write => (Clob.Of(write.Clob), write.Position, write.Data), IoMode.Sync));

    /// <inheritdoc cref="Write(IReadOnlyList{ClobWrite})"/>
    public static Task<int[]> WriteAsync(IReadOnlyList<ClobWrite> writes, CancellationToken cancellationToken = default) =>
        ArrayCalls.WriteAsync(writes, write => (Clob.Of(write.Clob), write.Position, write.Data), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads the ranges in order, piece by piece, in bounded memory. The connection is free between pieces.</summary>
    public static IEnumerable<LobPiece<byte>> ReadPieces(IReadOnlyList<BlobRange> ranges, int pieceSize = DefaultPieceSize) => ArrayCalls.Pieces(Check(ranges), pieceSize);

    /// <inheritdoc cref="ReadPieces(IReadOnlyList{BlobRange}, int)"/>
    public static IAsyncEnumerable<LobPiece<byte>> ReadPiecesAsync(IReadOnlyList<BlobRange> ranges, int pieceSize = DefaultPieceSize, CancellationToken cancellationToken = default) =>
        ArrayCalls.PiecesAsync(Check(ranges), pieceSize, cancellationToken);

    /// <summary>Reads the ranges in order, and hands each piece to a callback.</summary>
    public static void ReadPieces(IReadOnlyList<BlobRange> ranges, Action<LobPiece<byte>> receive, int pieceSize = DefaultPieceSize) =>
        ArrayCalls.ForEach(ReadPieces(ranges, pieceSize), receive);

    /// <inheritdoc cref="ReadPieces(IReadOnlyList{BlobRange}, Action{LobPiece{byte}}, int)"/>
    public static Task ReadPiecesAsync(IReadOnlyList<BlobRange> ranges, Func<LobPiece<byte>, ValueTask> receive, int pieceSize = DefaultPieceSize, CancellationToken cancellationToken = default) =>
        ArrayCalls.ForEachAsync(ReadPiecesAsync(ranges, pieceSize, cancellationToken), receive);

    /// <summary>Reads the ranges in order, piece by piece, in bounded memory. The connection is free between pieces.</summary>
    public static IEnumerable<LobPiece<char>> ReadPieces(IReadOnlyList<ClobRange> ranges, int pieceSize = DefaultPieceSize) => ArrayCalls.Pieces(Check(ranges), pieceSize);

    /// <inheritdoc cref="ReadPieces(IReadOnlyList{ClobRange}, int)"/>
    public static IAsyncEnumerable<LobPiece<char>> ReadPiecesAsync(IReadOnlyList<ClobRange> ranges, int pieceSize = DefaultPieceSize, CancellationToken cancellationToken = default) =>
        ArrayCalls.PiecesAsync(Check(ranges), pieceSize, cancellationToken);

    /// <summary>Reads the ranges in order, and hands each piece to a callback.</summary>
    public static void ReadPieces(IReadOnlyList<ClobRange> ranges, Action<LobPiece<char>> receive, int pieceSize = DefaultPieceSize) =>
        ArrayCalls.ForEach(ReadPieces(ranges, pieceSize), receive);

    /// <inheritdoc cref="ReadPieces(IReadOnlyList{ClobRange}, Action{LobPiece{char}}, int)"/>
    public static Task ReadPiecesAsync(IReadOnlyList<ClobRange> ranges, Func<LobPiece<char>, ValueTask> receive, int pieceSize = DefaultPieceSize, CancellationToken cancellationToken = default) =>
        ArrayCalls.ForEachAsync(ReadPiecesAsync(ranges, pieceSize, cancellationToken), receive);

    /// <summary>Reads the ranges in order, piece by piece, in bounded memory. The connection is free between pieces.</summary>
    public static IEnumerable<LobPiece<byte>> ReadPieces(IReadOnlyList<BfileRange> ranges, int pieceSize = DefaultPieceSize) => ArrayCalls.Pieces(Check(ranges), pieceSize);

    /// <inheritdoc cref="ReadPieces(IReadOnlyList{BfileRange}, int)"/>
    public static IAsyncEnumerable<LobPiece<byte>> ReadPiecesAsync(IReadOnlyList<BfileRange> ranges, int pieceSize = DefaultPieceSize, CancellationToken cancellationToken = default) =>
        ArrayCalls.PiecesAsync(Check(ranges), pieceSize, cancellationToken);

    /// <summary>Reads the ranges in order, and hands each piece to a callback.</summary>
    public static void ReadPieces(IReadOnlyList<BfileRange> ranges, Action<LobPiece<byte>> receive, int pieceSize = DefaultPieceSize) =>
        ArrayCalls.ForEach(ReadPieces(ranges, pieceSize), receive);

    /// <inheritdoc cref="ReadPieces(IReadOnlyList{BfileRange}, Action{LobPiece{byte}}, int)"/>
    public static Task ReadPiecesAsync(IReadOnlyList<BfileRange> ranges, Func<LobPiece<byte>, ValueTask> receive, int pieceSize = DefaultPieceSize, CancellationToken cancellationToken = default) =>
        ArrayCalls.ForEachAsync(ReadPiecesAsync(ranges, pieceSize, cancellationToken), receive);

    /// <summary>Writes pieces, each after the one before it with the same index, all or nothing and in bounded memory.</summary>
    /// <returns>The count written to each target.</returns>
    public static long[] WritePieces(IReadOnlyList<BlobRange> targets, IEnumerable<LobPiece<byte>> pieces) => ArrayCalls.WritePieces(Check(targets), pieces);

    /// <inheritdoc cref="WritePieces(IReadOnlyList{BlobRange}, IEnumerable{LobPiece{byte}})"/>
    public static Task<long[]> WritePiecesAsync(IReadOnlyList<BlobRange> targets, IAsyncEnumerable<LobPiece<byte>> pieces, CancellationToken cancellationToken = default) =>
        ArrayCalls.WritePiecesAsync(Check(targets), pieces, cancellationToken);

    /// <summary>Writes what a callback supplies, all or nothing. Given a target's index and a buffer, it gives the count that it put there, or 0 to end that target.</summary>
    /// <returns>The count written to each target.</returns>
    public static long[] WritePieces(IReadOnlyList<BlobRange> targets, Func<int, Memory<byte>, int> supply) =>
        IoMode.Result(ArrayCalls.WriteSuppliedAsync(Check(targets), supply is null ? null : (index, buffer) => new(supply(index, buffer)), IoMode.Sync));

    /// <inheritdoc cref="WritePieces(IReadOnlyList{BlobRange}, Func{int, Memory{byte}, int})"/>
    public static Task<long[]> WritePiecesAsync(IReadOnlyList<BlobRange> targets, Func<int, Memory<byte>, ValueTask<int>> supply, CancellationToken cancellationToken = default) =>
        ArrayCalls.WriteSuppliedAsync(Check(targets), supply, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Writes pieces, each after the one before it with the same index, all or nothing and in bounded memory.</summary>
    /// <returns>The count written to each target.</returns>
    public static long[] WritePieces(IReadOnlyList<ClobRange> targets, IEnumerable<LobPiece<char>> pieces) => ArrayCalls.WritePieces(Check(targets), pieces);

    /// <inheritdoc cref="WritePieces(IReadOnlyList{ClobRange}, IEnumerable{LobPiece{char}})"/>
    public static Task<long[]> WritePiecesAsync(IReadOnlyList<ClobRange> targets, IAsyncEnumerable<LobPiece<char>> pieces, CancellationToken cancellationToken = default) =>
        ArrayCalls.WritePiecesAsync(Check(targets), pieces, cancellationToken);

    /// <summary>Writes what a callback supplies, all or nothing. Given a target's index and a buffer, it gives the count that it put there, or 0 to end that target.</summary>
    /// <returns>The count written to each target.</returns>
    public static long[] WritePieces(IReadOnlyList<ClobRange> targets, Func<int, Memory<char>, int> supply) =>
        IoMode.Result(ArrayCalls.WriteSuppliedAsync(Check(targets), supply is null ? null : (index, buffer) => new(supply(index, buffer)), IoMode.Sync));

    /// <inheritdoc cref="WritePieces(IReadOnlyList{ClobRange}, Func{int, Memory{char}, int})"/>
    public static Task<long[]> WritePiecesAsync(IReadOnlyList<ClobRange> targets, Func<int, Memory<char>, ValueTask<int>> supply, CancellationToken cancellationToken = default) =>
        ArrayCalls.WriteSuppliedAsync(Check(targets), supply, IoMode.Async(cancellationToken)).AsTask();

    private static LobRange<byte>[] Check(IReadOnlyList<BlobRange> ranges) =>
        ArrayCalls.Map(ranges, range => new LobRange<byte>(Blob.Of(range.Blob), Positions.Offset(range.Position), Positions.Count(range.Length)));

    private static LobRange<char>[] Check(IReadOnlyList<ClobRange> ranges) =>
        ArrayCalls.Map(ranges, range => new LobRange<char>(Clob.Of(range.Clob), Positions.Offset(range.Position), Positions.Count(range.Length)));

    private static LobRange<byte>[] Check(IReadOnlyList<BfileRange> ranges) =>
        ArrayCalls.Map(ranges, range => new LobRange<byte>(Bfile.Of(range.Bfile), Positions.Offset(range.Position), Positions.Count(range.Length)));
}
