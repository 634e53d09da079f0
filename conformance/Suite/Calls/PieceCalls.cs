namespace LobDriver.Conformance;

/// <summary>The piecewise calls of <see cref="LobArray"/> in the scenario's I/O mode. Pieces hold a subject's units.</summary>
internal static class PieceCalls
{
    public static Task<List<LobPiece<char>>> ReadPieces(this Scenario s, Form form, int size, params (Subject Lob, long Position, long? Length)[] ranges)
    {
        if (s.Place.IsText)
        {
            var texts = ClobRanges(ranges);
            return Collect(s, form, data => data.ToString(), () => LobArray.ReadPieces(texts, size), () => LobArray.ReadPiecesAsync(texts, size, s.Token),
                receive => LobArray.ReadPieces(texts, receive, size), receive => LobArray.ReadPiecesAsync(texts, receive, size, s.Token));
        }

        var blobs = BlobRanges(ranges);
        return Collect(s, form, Units, () => LobArray.ReadPieces(blobs, size), () => LobArray.ReadPiecesAsync(blobs, size, s.Token),
            receive => LobArray.ReadPieces(blobs, receive, size), receive => LobArray.ReadPiecesAsync(blobs, receive, size, s.Token));
    }

    public static Task<List<LobPiece<char>>> ReadPieces(this Scenario s, Form form, int size, params BfileRange[] files) =>
        Collect(s, form, Units, () => LobArray.ReadPieces(files, size), () => LobArray.ReadPiecesAsync(files, size, s.Token),
            receive => LobArray.ReadPieces(files, receive, size), receive => LobArray.ReadPiecesAsync(files, receive, size, s.Token));

    /// <summary>Writes pieces that are made as they are asked for. For a callback they must be in the order of their targets, and fit its buffer.</summary>
    public static Task<long[]> WritePieces(this Scenario s, Form form, (Subject Lob, long Position, long? Length)[] targets, IEnumerable<(int Index, string Data)> pieces)
    {
        if (s.Place.IsText)
        {
            var texts = ClobRanges(targets);
            return Supply(s, form, pieces.Select(piece => new LobPiece<char>(piece.Index, piece.Data.AsMemory())),
                all => LobArray.WritePieces(texts, all), all => LobArray.WritePiecesAsync(texts, all, s.Token),
                supply => LobArray.WritePieces(texts, supply), supply => LobArray.WritePiecesAsync(texts, supply, s.Token));
        }

        var blobs = BlobRanges(targets);
        return Supply(s, form, pieces.Select(piece => new LobPiece<byte>(piece.Index, BlobSubject.Bytes(piece.Data))),
            all => LobArray.WritePieces(blobs, all), all => LobArray.WritePiecesAsync(blobs, all, s.Token),
            supply => LobArray.WritePieces(blobs, supply), supply => LobArray.WritePiecesAsync(blobs, supply, s.Token));
    }

    /// <summary>The pieces are those of these values: in order, no longer than the size, and with the first and last of each marked.</summary>
    public static void AssertPieces(this List<LobPiece<char>> pieces, int size, params string[] expected)
    {
        Assert.Equal(pieces.Select(piece => piece.Index).Order(), pieces.Select(piece => piece.Index));
        var ranges = pieces.GroupBy(piece => piece.Index).ToList();
        Assert.Equal(Enumerable.Range(0, expected.Length), ranges.Select(range => range.Key));
        foreach (var range in ranges)
        {
            Expect.Text(expected[range.Key], string.Concat(range.Select(piece => piece.Data)));
            var last = range.Count() - 1;
            Assert.Equal(range.Select((_, at) => (at == 0, at == last)), range.Select(piece => (piece.IsFirst, piece.IsLast)));
            Assert.All(range, piece => Assert.InRange(piece.Data.Length, last == 0 ? 0 : 1, size));
        }
    }

    private static string Units(ReadOnlyMemory<byte> data) => BlobSubject.Units(data.Span);

    private static BlobRange[] BlobRanges((Subject Lob, long Position, long? Length)[] ranges) => [.. ranges.Select(range => new BlobRange(range.Lob.Blob, range.Position, range.Length))];

    private static ClobRange[] ClobRanges((Subject Lob, long Position, long? Length)[] ranges) => [.. ranges.Select(range => new ClobRange(range.Lob.Clob, range.Position, range.Length))];

    private static async Task<List<LobPiece<char>>> Collect<T>(
        Scenario s,
        Form form,
        Func<ReadOnlyMemory<T>, string> units,
        Func<IEnumerable<LobPiece<T>>> enumerate,
        Func<IAsyncEnumerable<LobPiece<T>>> enumerateAsync,
        Action<Action<LobPiece<T>>> callBack,
        Func<Func<LobPiece<T>, ValueTask>, Task> callBackAsync)
    {
        if (form == Form.Enumerable)
            return s.IsAsync ? await enumerateAsync().Select(Keep).ToListAsync() : [.. enumerate().Select(Keep)];

        List<LobPiece<char>> pieces = [];
        await s.Run(() => callBack(piece => pieces.Add(Keep(piece))), () => callBackAsync(async piece =>
        {
            await Task.Yield();
            pieces.Add(Keep(piece));
        }));
        return pieces;

        LobPiece<char> Keep(LobPiece<T> piece) => new(piece.Index, units(piece.Data).AsMemory(), piece.IsFirst, piece.IsLast);
    }

    private static async Task<long[]> Supply<T>(
        Scenario s,
        Form form,
        IEnumerable<LobPiece<T>> pieces,
        Func<IEnumerable<LobPiece<T>>, long[]> write,
        Func<IAsyncEnumerable<LobPiece<T>>, Task<long[]>> writeAsync,
        Func<Func<int, Memory<T>, int>, long[]> ask,
        Func<Func<int, Memory<T>, ValueTask<int>>, Task<long[]>> askAsync)
    {
        if (form == Form.Enumerable)
            return await s.Get(() => write(pieces), () => writeAsync(pieces.ToAsyncEnumerable()));

        using var next = pieces.GetEnumerator();
        var hasNext = next.MoveNext();
        return await s.Get(() => ask(Fill), () => askAsync((index, buffer) => new(Fill(index, buffer))));

        int Fill(int index, Memory<T> buffer)
        {
            if (!hasNext || next.Current.Index != index)
                return 0;
            var data = next.Current.Data;
            data.CopyTo(buffer);
            hasNext = next.MoveNext();
            return data.Length;
        }
    }
}
