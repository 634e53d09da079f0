using System.Runtime.CompilerServices;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The calls of <see cref="LobArray"/>, once for every kind of LOB.</summary>
internal static class ArrayCalls
{
    private const int MaxPieceSize = 1 << 30;

    public static TResult[] Map<TItem, TResult>(IReadOnlyList<TItem> items, Func<TItem, TResult> map, [CallerArgumentExpression(nameof(items))] string? name = null) =>
        [.. (items ?? throw new ArgumentNullException(name)).Select(map)];

    public static async ValueTask<int[]> ReadAsync<TItem, T>(IReadOnlyList<TItem> reads, Func<TItem, (Locator<T> Lob, long Position, Memory<T> Buffer)> unpack, IoMode io)
        where T : unmanaged
    {
        RangeRead<T>[] ranges = Map(reads, item =>
        {
            (Locator<T> lob, long position, Memory<T> buffer) = unpack(item);
            return new RangeRead<T>(lob, Positions.Offset(position), buffer);
        });
        int[] counts = new int[ranges.Length];
        await new ArrayReader<T>(ranges, (index, count) => counts[index] = count).RunAsync(io).ConfigureAwait(false);
        return counts;
    }

    public static async ValueTask<int[]> WriteAsync<TItem, T>(IReadOnlyList<TItem> writes, Func<TItem, (Locator<T> Lob, long Position, ReadOnlyMemory<T> Data)> unpack, IoMode io)
        where T : unmanaged
    {
        RangeWrite<T>[] ranges = Map(writes, item =>
        {
            (Locator<T> lob, long position, ReadOnlyMemory<T> data) = unpack(item);
            return new RangeWrite<T>(lob, Positions.Offset(position), new MemorySource<T>(data));
        });
        await new ArrayWriter<T>(ranges).RunAsync(io).ConfigureAwait(false);
        return Array.ConvertAll(ranges, range => (int)range.Data.Length!.Value);
    }

    public static IEnumerable<LobPiece<T>> Pieces<T>(LobRange<T>[] ranges, int pieceSize)
        where T : unmanaged
    {
        CheckPieceSize(pieceSize);
        return Enumerate();

        IEnumerable<LobPiece<T>> Enumerate()
        {
            var reader = new PieceReader<T>(ranges, pieceSize);
            try
            {
                while (IoMode.Result(reader.MoveNextAsync(IoMode.Sync)))
                    yield return reader.Current;
            }
            finally
            {
                IoMode.Result(reader.CloseAsync(IoMode.Sync));
            }
        }
    }

    public static IAsyncEnumerable<LobPiece<T>> PiecesAsync<T>(LobRange<T>[] ranges, int pieceSize, CancellationToken cancellationToken)
        where T : unmanaged
    {
        CheckPieceSize(pieceSize);
        return EnumerateAsync(cancellationToken);

        async IAsyncEnumerable<LobPiece<T>> EnumerateAsync([EnumeratorCancellation] CancellationToken token)
        {
            var reader = new PieceReader<T>(ranges, pieceSize);
            try
            {
                while (await reader.MoveNextAsync(IoMode.Async(token)).ConfigureAwait(false))
                    yield return reader.Current;
            }
            finally
            {
                await reader.CloseAsync(IoMode.Async(default)).ConfigureAwait(false);
            }
        }
    }

    public static void ForEach<T>(IEnumerable<LobPiece<T>> pieces, Action<LobPiece<T>> receive)
    {
        ArgumentNullException.ThrowIfNull(receive);
        foreach (LobPiece<T> piece in pieces)
            receive(piece);
    }

    public static async Task ForEachAsync<T>(IAsyncEnumerable<LobPiece<T>> pieces, Func<LobPiece<T>, ValueTask> receive)
    {
        ArgumentNullException.ThrowIfNull(receive);
        await foreach (LobPiece<T> piece in pieces.ConfigureAwait(false))
            await receive(piece).ConfigureAwait(false);
    }

    public static long[] WritePieces<T>(LobRange<T>[] targets, IEnumerable<LobPiece<T>> pieces)
        where T : unmanaged
    {
        ArgumentNullException.ThrowIfNull(pieces);
        using var writer = new PieceWriter<T>(targets);
        foreach (LobPiece<T> piece in pieces)
            writer.Add(piece.Index, piece.Data.Span);
        return IoMode.Result(writer.WriteAsync(IoMode.Sync));
    }

    public static async Task<long[]> WritePiecesAsync<T>(LobRange<T>[] targets, IAsyncEnumerable<LobPiece<T>> pieces, CancellationToken cancellationToken)
        where T : unmanaged
    {
        ArgumentNullException.ThrowIfNull(pieces);
        using var writer = new PieceWriter<T>(targets);
        await foreach (LobPiece<T> piece in pieces.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            cancellationToken.ThrowIfCancellationRequested();
            writer.Add(piece.Index, piece.Data.Span);
        }

        return await writer.WriteAsync(IoMode.Async(cancellationToken)).ConfigureAwait(false);
    }

    public static async ValueTask<long[]> WriteSuppliedAsync<T>(LobRange<T>[] targets, Func<int, Memory<T>, ValueTask<int>>? supply, IoMode io)
        where T : unmanaged
    {
        ArgumentNullException.ThrowIfNull(supply);
        using var writer = new PieceWriter<T>(targets);
        await writer.AddAllAsync(supply, io).ConfigureAwait(false);
        return await writer.WriteAsync(io).ConfigureAwait(false);
    }

    private static void CheckPieceSize(int pieceSize)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(pieceSize, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(pieceSize, MaxPieceSize);
    }
}
