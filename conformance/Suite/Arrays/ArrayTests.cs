namespace LobDriver.Conformance;

/// <summary>Reading and writing many LOBs in one call.</summary>
public abstract class ArrayTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("array.read", Standard.Occi, "An array read gives each range in order, of empty and repeated locators too.", On = Target.BlobsAndClobs)]
    public async Task RangesAreRead(Scenario s)
    {
        var value = s.Sample(Large);
        var (large, small, empty) = (await s.Holding(value), await s.Holding("aéc", id: 2), await s.Holding("", id: 3));
        Assert.Empty(await s.ReadArray());
        Expect.Items(
            ["éc", "", value[^3..], "a", "", "", value, ""],
            await s.ReadArray((small, 2, 9), (empty, 1, 9), (large, Large - 2, 9), (small, 1, 1), (small, 4, 1), (small, 1, 0), (large, 1, Large), (small, long.MaxValue, 1)));
    }

    [Behaviour("array.write", Standard.Occi, "An array write applies its changes in order, overwriting, growing and filling gaps.", On = Target.BlobsAndClobs)]
    public async Task RangesAreWritten(Scenario s, Scope scope)
    {
        var value = s.Sample(Medium);
        var (repeated, gapped, inner, untouched) = (await s.Holding("abc"), await s.Holding("é", id: 2), await s.Holding(value, id: 3), await s.Holding("u", id: 4));
        var twin = await s.Twin(repeated);
        Assert.Empty(await s.WriteArray());
        await s.Within(scope, async () =>
        {
            await repeated.Append("d");
            Expect.Items([3, 1, 2, 4, 0, 1], await s.WriteArray((repeated, 3, "ééé"), (gapped, 9_000, "z"), (twin, 2, "12"), (inner, 9, "mine"), (untouched, 9, ""), (repeated, 2, "!")));
            await gapped.Append(">");
            Expect.Items(["z>", "a!2éé"], await s.ReadArray((gapped, 9_000, 9), (twin, 1, 9)));
        });
        await s.AssertHolds(repeated, "a!2éé");
        await s.AssertHolds(gapped, "é".Overwritten(9_000, "z>", gapped.Filler), id: 2);
        await s.AssertHolds(inner, value.Overwritten(9, "mine"), id: 3);
        await s.AssertHolds(untouched, "u", id: 4);
    }

    [Behaviour("array.mixed", Standard.LobDriver, "One array call takes LOBs of every storage, and a read those of several connections.", On = Target.AllColumns)]
    public async Task StoragesMix(Scenario s)
    {
        var lobs = await OneOfEach(s);
        await s.WriteArray([.. lobs.Select((lob, index) => (lob, 2L, $"é{index}"))]);
        Subject[] all = [.. lobs, await s.Find(on: await s.ConnectAnother())];
        Expect.Items([.. lobs.Select((_, index) => $"oé{index}"), "oé0"], await s.ReadArray([.. all.Select(lob => (lob, 1L, 9))]));
        await Assert.ThrowsAsync<ArgumentException>(() => s.WriteArray([.. all.Select(lob => (lob, 1L, "x"))]));
        await AssertAll(lobs, index => $"oé{index}");
    }

    [Behaviour("array.all-or-nothing", Standard.LobDriver, "When one write fails none stays, in rows, temporary LOBs or files, and the transaction keeps its earlier work.", On = Target.AllColumns)]
    public async Task FailureUndoesAll(Scenario s, Scope scope)
    {
        var lobs = await OneOfEach(s);
        var (gone, readOnly, lostFile) = (await s.Holding("x", id: 2), await s.Holding("x", id: 3), await s.OpenFile(s.PathOf(9)));
        await s.Execute("delete from files where id = 2");
        await readOnly.Open(LobMode.ReadOnly);
        File.Delete(s.PathOf(9));
        await s.Within(scope, async () =>
        {
            foreach (var lob in lobs)
                await lob.Append("!");
            await Expect.Error(LobErrorCode.RowGone, () => WriteAllThen(gone, 1, "x"));
            await Expect.Error(LobErrorCode.FileNotFound, () => WriteAllThen(lostFile, 1, "x"));
            await Expect.Error(LobErrorCode.TooLarge, () => WriteAllThen(lobs[0], lobs[0].Lob.MaxLength + 1, "x"));
            await Expect.Invalid(() => WriteAllThen(readOnly, 1, "x"));
            foreach (var lob in s.Place.IsText ? lobs : [])
                await Expect.BadText("position 2", () => WriteAllThen(lob, 2, High));
            await AssertAll(lobs, _ => "old!");
        });
        await AssertAll(lobs, _ => "old!");

        Task WriteAllThen(Subject last, long position, string value) =>
            s.WriteArray([.. lobs.Select(lob => (lob, 2L, "é longer")), (lobs[^1], 99, "again"), (lobs[^2], 1, "again"), (last, position, value)]);
    }

    [Behaviour("array.rollback", Standard.LobDriver, "An array write belongs to the transaction.", On = Target.AllColumns)]
    public async Task RollbackUndoesAll(Scenario s)
    {
        Subject[] lobs = [await s.Holding("old"), await s.Holding("old", id: 2)];
        var transaction = await s.Begin();
        await s.WriteArray((lobs[0], 1, "new"), (lobs[1], 1, "new"));
        await AssertAll(lobs, _ => "new");
        await transaction.Rollback(s);
        await AssertAll(lobs, _ => "old");
    }

    [Behaviour("array.read.pieces", Standard.Occi, "A piecewise read marks each range's first and last piece, and with no length goes to the end.", On = Target.BlobsAndClobs)]
    public async Task PiecesAreRead(Scenario s, Form form)
    {
        var value = s.Sample(100_000);
        var (large, small, empty) = (await s.Holding(value), await s.Holding("aéc", id: 2), await s.Holding("", id: 3));
        Assert.Empty(await s.ReadPieces(form, 9, Array.Empty<(Subject, long, long?)>()));
        (await s.ReadPieces(form, 1, (small, 1, null), (empty, 1, null), (small, 2, 1), (small, 9, null), (small, 1, 0))).AssertPieces(1, "aéc", "", "é", "", "");
        (await s.ReadPieces(form, 8 * KiB, (large, 2, null), (small, 1, 99), (large, 5, 32 * KiB), (large, 100_001 - (32 * KiB), null), (large, 1, 40 * KiB)))
            .AssertPieces(8 * KiB, value[1..], "aéc", value.Part(5, 32 * KiB), value[^(32 * KiB)..], value[..(40 * KiB)]);
    }

    [Behaviour("array.read.pieces.pairs", Standard.LobDriver, "Pieces of text do not split a pair, though a range may.", On = Target.Clobs)]
    public async Task PiecesKeepPairs(Scenario s)
    {
        var clob = await s.Holding("a😀😁b😂");
        var pieces = await s.ReadPieces(Form.Enumerable, 2, (clob, 1, null));
        Assert.Equal(["a", "😀", "😁", "b", "😂"], pieces.Select(piece => piece.Data.ToString()));
        Expect.Items([Low + High], await s.ReadArray((clob, 3, 2)));
    }

    [Behaviour("array.read.pieces.free", Standard.LobDriver, "The connection is free between pieces, and after a loop that stops early.")]
    public async Task ConnectionIsFreeBetweenPieces(Scenario s)
    {
        var value = Noise(Large);
        BlobRange[] ranges = [new(await s.BlobHolding(value))];
        await foreach (var (index, piece) in (s.IsAsync ? LobArray.ReadPiecesAsync(ranges, cancellationToken: s.Token) : LobArray.ReadPieces(ranges).ToAsyncEnumerable()).Take(3).Index())
            await s.Insert(index + 2, piece.Data.ToArray());
        await s.AssertStored(4, value[(128 * KiB)..(192 * KiB)]);
        s.LeavesChunks = true;
        await s.Execute("drop table files");
    }

    [Behaviour("array.write.pieces", Standard.Occi, "A piecewise write joins each target's pieces, a pair split between two included, and gives the totals.", On = Target.BlobsAndClobs)]
    public async Task PiecesAreWritten(Scenario s, Form form)
    {
        var (value, split) = (s.Sample(100_000), s.Place.IsText ? Emoji : "xy");
        var (first, idle, last) = (await s.Holding("abc"), await s.Holding("idle", id: 2), await s.Holding("abcdef", id: 3));
        (int, string)[] pieces = [(0, value[..50_000]), (0, value[50_000..]), (2, split[..1]), (2, split[1..])];

        // An enumerable may also switch back and forth between targets.
        var totals = await s.WritePieces(form, [(first, 3, null), (idle, 9, null), (last, 2, 2)], form == Form.Callback ? pieces : [pieces[2], pieces[0], pieces[3], pieces[1]]);
        Assert.Equal<long>([100_000, 0, 2], totals);
        await s.AssertHolds(first, "ab" + value);
        await s.AssertHolds(idle, "idle", id: 2);
        await s.AssertHolds(last, $"a{split}def", id: 3);
    }

    [Behaviour("array.write.pieces.all-or-nothing", Standard.LobDriver, "Nothing is written if the pieces fail, name no target or overrun a length.", On = Target.AllColumns)]
    public async Task BadPiecesWriteNothing(Scenario s)
    {
        var lobs = await OneOfEach(s);
        (Subject, long, long?)[] targets = [.. lobs.Select(lob => (lob, 1L, (long?)5))];
        var good = lobs.Select((_, index) => (index, "new"));
        foreach (var form in Enum.GetValues<Form>())
            await Assert.ThrowsAsync<TimeoutException>(() => s.WritePieces(form, targets, good.Select(piece => piece.index < lobs.Count - 1 ? piece : throw new TimeoutException())));
        await Expect.OutOfRange(() => s.WritePieces(Form.Enumerable, targets, good.Append((lobs.Count, "x"))));
        await Assert.ThrowsAsync<ArgumentException>(() => s.WritePieces(Form.Enumerable, targets, good.Append((0, "xyz"))));
        await AssertAll(lobs, _ => "old");
    }

    [Behaviour("array.large", Standard.LobDriver, "Ranges too long for one batch are read and written beside small ones.", On = Target.AllColumns)]
    public async Task LargeRangesMix(Scenario s)
    {
        var value = s.Sample(s.Place.IsText ? 3 * MiB / 2 : Huge);
        var (large, small) = (await s.Holding("<"), await s.Holding("a", id: 2));
        await s.WriteArray((large, 2, value), (small, 2, "b"));
        var read = await s.ReadArray((small, 1, 9), (large, 2, 17 * MiB));
        Assert.Equal("ab", read[0]);
        Expect.Text(value, read[1]);
    }

    [Behaviour("array.many", Standard.LobDriver, "Thousands of ranges keep their order in every form.", On = Target.AllColumns)]
    public async Task ManyRangesKeepTheirOrder(Scenario s)
    {
        string[] values = [s.Sample(50), s.Sample(50, 1)];
        Subject[] lobs = [await s.Holding(values[0]), await s.Holding(values[1], id: 2)];
        var indexes = Enumerable.Range(0, 2_100).ToList();
        string[] expected = [.. indexes.Select(index => values[index % 2].Part((index % 53) + 1, 4))];
        Assert.Equal(expected, await s.ReadArray([.. indexes.Select(index => (lobs[index % 2], (index % 53) + 1L, 4))]));
        (await s.ReadPieces(Form.Enumerable, 3, [.. indexes.Select(index => (lobs[index % 2], (index % 53) + 1L, (long?)4))])).AssertPieces(3, expected);
    }

    [Behaviour("array.bfile", Standard.Occi, "Bfiles are read in arrays, whole or piecewise.", On = Target.Provider)]
    public async Task BfilesAreRead(Scenario s, Form form)
    {
        await s.UseBfiles();
        var value = s.Sample(100_000);
        var (large, small) = (s.BfileHolding(BlobSubject.Bytes(value)), s.BfileHolding(Ascii("abc"), "small"));
        BfileRead[] reads = [new(small, 2, new byte[3]), new(large, 99_999, new byte[2]), new(small, 4, new byte[1])];
        Expect.Items([2, 2, 0], await s.Get(() => LobArray.Read(reads), () => LobArray.ReadAsync(reads, s.Token)));
        Assert.Equal(["bc\0", value[^2..], "\0"], reads.Select(read => BlobSubject.Units(read.Buffer.Span)));
        (await s.ReadPieces(form, 30_000, new BfileRange(large, 2), new BfileRange(small, 1, 2))).AssertPieces(30_000, value[1..], "ab");
    }

    /// <summary>LOBs that hold "old": the scenario's row, one in each storage of the same kind, a temporary one and a file.</summary>
    private static async Task<List<Subject>> OneOfEach(Scenario s)
    {
        List<Subject> lobs = [await s.Holding("old")];
        foreach (var (index, storage) in (s.Place.IsText ? s.Fixture.TextStorages : s.Fixture.Storages).Index())
        {
            var table = s.CreateTable(TableShape.TextKey, $"more{index}", storage: storage);
            await s.Execute($"insert into {table.Name} (id, name, body) values (1, 'a', ?)", s.Parameter("old"));
            lobs.AddRange(await s.Select($"select body from {table.Name}"));
        }

        lobs.AddRange(await s.Temporary("old"), await s.OpenFile(s.PathOf(1)));
        await lobs[^1].Append("old");
        return lobs;
    }

    private static async Task AssertAll(IEnumerable<Subject> lobs, Func<int, string> expected)
    {
        foreach (var (index, lob) in lobs.Index())
            await lob.AssertReads(expected(index));
    }
}
