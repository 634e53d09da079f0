using System.Text;

namespace LobDriver.Conformance;

/// <summary>Every operation of a Blob or Clob, compared with a string of its units. A change must fail exactly if its result would be ill formed.</summary>
internal sealed class OperationWalk(Scenario s, WalkProfile profile) : Walk<string>(s, profile, "")
{
    private readonly List<Subject> locators = [];

    public static Dictionary<string, WalkProfile> All { get; } = new()
    {
        ["32, tiny prefetch and spill"] = new(32, 200, new() { PrefetchSize = 40, SpillThreshold = 50 }),
        ["16 Ki"] = new(16 * KiB, 60),
        ["32 Ki"] = new(32 * KiB, 50, new() { PrefetchSize = 0, SpillThreshold = 4 * KiB }),
        ["64 Ki"] = new(64 * KiB, 40, new() { FetchMode = LobFetchMode.Lazy }),
        ["128 Ki"] = new(128 * KiB, 40),
        ["256 Ki"] = new(256 * KiB, 25),
        ["1 Mi"] = new(MiB, 8),
    };

    protected override int ModelLength => Model.Length;

    private Subject Lob => locators[Random.Next(locators.Count)];

    private char Filler => locators[0].Filler;

    protected override async Task<List<Func<Task>>> Start()
    {
        Model = Straddling();
        locators.Add(await S.Holding(Model));
        List<Func<Task>> moves =
        [
            Write, WriteStream, WriteArray, Append, Insert, Cut, Erase, Resize, Copy, Convert, OpenOrClose, Relocate,
            Read, Read, ReadStream, ReadArray, Length, Search, Compare, CheckAll,
        ];
        if (S.Place.IsColumn)
            moves.AddRange(Transact, Transact, Transact, Transact, Rebind);
        return moves;
    }

    protected override Task CheckAll()
    {
        Log("check all");
        return S.AssertHolds(Lob, Model);
    }

    private Task Write()
    {
        var (position, value) = (Offset() + 1, Ragged());
        return Change($"write {value.Length} at {position}", Overwritten(position, value), async () => Assert.Equal(value.Length, await Lob.Write(position, value)));
    }

    private Task WriteStream()
    {
        var (position, value) = (Offset() + 1, Content(Count()));
        var (result, pieceSize) = (Overwritten(position, value), Random.Next(value.Length / 20, value.Length) + 1);

        // What a stream has passed on before it fails may stay, so a long one is given no half to fail on.
        return value.Length >= MiB && result.LoneHalf() is not null
            ? Task.CompletedTask
            : Change($"stream {value.Length} to {position} in pieces of {pieceSize}", result, () => Lob.WriteByStream(position, value, pieceSize));
    }

    private Task WriteArray()
    {
        (Subject Lob, long Position, string Value)[] writes = [.. Enumerable.Range(0, Random.Next(1, 3)).Select(_ => (Lob, Offset() + 1L, Content(Count())))];
        var result = writes.Aggregate(Model, (value, write) => value.LoneHalf() is null ? value.Overwritten((int)write.Position, write.Value, Filler) : value);
        return Change($"array write {string.Join(", ", writes.Select(write => $"{write.Value.Length} at {write.Position}"))}", result, () => S.WriteArray(writes));
    }

    private async Task Append()
    {
        var value = Content(ModelLength > Boundary ? Random.Next(1, 20) : Count());
        await using var source = Random.Next(2) == 0 ? (await S.Temporary(value)).Lob : null;
        await Change($"append {value.Length} from {source}", Model + value, () => source is null ? Lob.Append(value) : Lob.Append(Subject.Of(S, source)));
    }

    private Task Insert()
    {
        var (position, value) = (Offset() + 1, ModelLength > Boundary ? Content(Random.Next(9)) : Ragged());
        return Change($"insert {value.Length} at {position}", Model.Spliced(position, 0, value, Filler), () => Lob.Insert(position, value));
    }

    private Task Cut()
    {
        var (position, count) = (Offset() + 1, Count());
        var removed = Model.Part(position, count).Length;
        return Change($"cut {count} at {position}", Model.Spliced(position, count, ""), async () => Assert.Equal(removed, await Lob.Cut(position, count)));
    }

    private Task Erase()
    {
        var (position, count) = (Offset() + 1, Count());
        var fill = new string(Filler, Model.Part(position, count).Length);
        return Change($"erase {count} at {position}", Overwritten(position, fill), async () => Assert.Equal(fill.Length, await Lob.Erase(position, count)));
    }

    private Task Resize()
    {
        var length = Offset();
        var truncates = length <= ModelLength && Random.Next(2) == 0;
        return Change($"{(truncates ? "truncate" : "resize")} to {length}", Model.Part(1, length).PadRight(length, Filler), () => truncates ? Lob.Truncate(length) : Lob.Resize(length));
    }

    private Task Copy()
    {
        var (position, from, count) = (Offset() + 1, Random.Next(ModelLength + 2) + 1, Count());
        var value = Model.Part(from, count);
        return Change($"copy {count} from {from} to {position}", Overwritten(position, value), async () => Assert.Equal(value.Length, await Lob.CopyFrom(Lob, count, position, from)));
    }

    private async Task Convert()
    {
        var (position, text) = (Offset() + 1, Mixed(Count() / 2, Random.Next(), S.Place.AllowsNul));
        var bytes = BlobSubject.Units(Encoding.UTF8.GetBytes(text));
        var (given, written) = S.Place.IsText ? (bytes, text) : (text, bytes);
        var source = await S.Temporary(given, !S.Place.IsText);
        await Change($"convert {given.Length} to {position}", Overwritten(position, written), async () => Assert.Equal(
            new LobTransfer(position + written.Length, given.Length + 1, 0),
            S.Place.IsText ? await Lob.Clob.ConvertFrom(S, source.Blob, Encoding.UTF8, position: position) : await Lob.Blob.ConvertFrom(S, source.Clob, position: position)));
        await source.Free();
    }

    private Task OpenOrClose()
    {
        var lob = Lob;
        Log(lob.Lob.IsOpen ? "close" : "open");
        return lob.Lob.IsOpen ? lob.Close() : lob.Open();
    }

    private async Task Relocate()
    {
        var clones = Random.Next(2) == 0;
        Log(clones ? "clone" : "another locator");
        locators.Add(clones ? Lob.Clone() : await S.Twin(Lob));
    }

    private Task Rebind()
    {
        var value = Straddling();
        return Change($"update to {value.Length}", value, () => S.Execute("update files set body = ?", S.Parameter(value)));
    }

    private async Task Length()
    {
        Log("length");
        Assert.Equal(ModelLength, await Lob.GetLength());
    }

    private async Task Read()
    {
        var (position, count) = (Offset() + 1, Count());
        Log($"read {count} at {position}");
        Expect.Text(Model.Part(position, count), await (Random.Next(2) == 0 ? Lob.Fetch(position, count) : Lob.Read(position, count)));
    }

    private async Task ReadStream()
    {
        var position = Math.Min(Offset(), ModelLength) + 1;
        int? length = Random.Next(2) == 0 ? null : Model.Part(position, Count()).Length;
        Log($"stream {length} from {position}");
        Expect.Text(Model.Part(position, length ?? ModelLength), await Lob.ReadByStream(position, length));
    }

    private async Task ReadArray()
    {
        var (first, second, count, size) = (Offset() + 1, Offset() + 1, Count(), Count() + (Boundary / 16));
        Log($"array read {count} at {first} and {second}, then in pieces of {size}");
        Expect.Items([Model.Part(first, count), Model.Part(second, count)], await S.ReadArray((Lob, first, count), (Lob, second, count)));
        (await S.ReadPieces(Form.Enumerable, size, (Lob, first, count), (Lob, second, null))).AssertPieces(size, Model.Part(first, count), Model.Part(second, ModelLength));
    }

    private async Task Search()
    {
        var pattern = Model.Part(Math.Max(1, Offset() - 2), Random.Next(1, 12)).PadRight(1, 'a');
        var (start, occurrence) = (Random.Next(2) == 0 ? 1 : Offset() + 1, Random.Next(1, 4));
        Log($"search {pattern.Length} units from {start}, occurrence {occurrence}");
        var found = start - 1;
        for (var left = occurrence; left > 0 && found >= 0; left--)
            found = found < ModelLength && Model.IndexOf(pattern, found, StringComparison.Ordinal) is >= 0 and var offset ? offset + 1 : -1;
        Assert.Equal(found, await Lob.Position(pattern, start, occurrence));
    }

    private async Task Compare()
    {
        var (position, count) = (Offset() + 1, Count());
        var other = Random.Next(2) == 0 ? position : Offset() + 1;
        Log($"compare {count} at {position} and {other}");
        Assert.Equal(Math.Sign(string.CompareOrdinal(Model.Part(position, count), Model.Part(other, count))), await Lob.Compare(Lob, count, position, other));
    }

    private async Task Change(string step, string result, Func<Task> call)
    {
        var half = result.LoneHalf();
        Log(half is null ? step : $"{step}, refused");
        await (half is null ? call() : Expect.BadText($"position {half}", call));
        Model = half is null ? result : Model;
    }

    private string Overwritten(int position, string value) => Model.Overwritten(position, value, Filler);

    private string Content(int length) => S.Place.IsText ? Mixed(length, Random.Next(), S.Place.AllowsNul) : S.Sample(length, Random.Next());

    // It may begin or end with half of a pair.
    private string Ragged() => Content(Count() + 2)[1..^1];

    private string Straddling()
    {
        string[] middles = S.Place.IsText ? [Emoji, Emoji, "e\u0301", S.Place.AllowsNul ? "\0\0" : "\r\n"] : ["\0\0"];
        return Content(Boundary - 1) + middles[Random.Next(middles.Length)] + Content(Random.Next(Boundary / 4));
    }
}
