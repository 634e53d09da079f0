namespace LobDriver.Conformance;

/// <summary>Character and ASCII streams of a Clob.</summary>
public abstract class ClobStreamTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("clob.reader", Standard.Jdbc, "A reader gives units, blocks and lines, with line ends of every kind and across buffers.", On = Target.Clobs)]
    public async Task ReaderIsATextReader(Scenario s)
    {
        var longLine = new string('.', (64 * KiB) - 1);
        var clob = await s.Holding($"{longLine}\r\n😀é\n\nc\rlast");
        var reader = await clob.Clob.GetCharacterStream(s);
        Expect.Text(longLine, await reader.ReadLine(s));
        Assert.Equal<int>([High[0], High[0]], [reader.Peek(), reader.Read()]);
        Expect.Text(Low, await reader.Take(s, 1));
        foreach (var line in new[] { "é", "", "c", "last", null })
            Assert.Equal(line, await reader.ReadLine(s));
        Assert.Equal((-1, -1, ""), (reader.Peek(), reader.Read(), await reader.Take(s, 1)));
        reader.Dispose();
        await Expect.Disposed(() => reader.Take(s, 1));
    }

    [Behaviour("clob.reader.one-version", Standard.LobDriver, "A reader goes on after other work, and never mixes two versions.", On = Target.Clobs)]
    public async Task ReaderKeepsToOneVersion(Scenario s)
    {
        var text = Prose(Large);
        var clob = await s.Holding(text);
        using var first = await clob.Clob.GetCharacterStream(s);
        using var second = await clob.Clob.GetCharacterStream(s);
        Expect.Text(text[..9], await first.Take(s, 9));
        Expect.Text(text[..9], await second.Take(s, 9));
        await s.Store(2, null);
        Expect.Text(text[9..], await first.ReadToEnd(s));

        await clob.CopyFrom(await s.Temporary(text.Replace('a', 'A')));
        await Expect.OneVersion(async () => System.Text.Encoding.UTF8.GetBytes(await second.ReadToEnd(s)), System.Text.Encoding.UTF8.GetBytes(text[9..]));
    }

    [Behaviour("clob.writer", Standard.Jdbc, "A writer overwrites from its position with whatever a TextWriter is given, and keeps what follows.", On = Target.Clobs)]
    public async Task WriterIsATextWriter(Scenario s)
    {
        var clob = await s.Holding("中中中中中中中中中中中");
        var writer = await clob.Clob.SetCharacterStream(s, 2);
        writer.NewLine = "\n";
        await s.Run(() => writer.Write('a'), () => writer.WriteAsync('a'));
        await s.Run(() => writer.Write(['x', 'b', 'x'], 1, 1), () => writer.WriteAsync(['x', 'b', 'x'], 1, 1));
        await s.Run(() => writer.WriteLine(Emoji), () => writer.WriteLineAsync(Emoji));
        await s.Run(writer.WriteLine, writer.WriteLineAsync);
        writer.Write(1.5);
        await writer.Dispose(s);
        await Expect.Disposed(() => writer.Write(s, "x"));
        await s.AssertHolds(clob, "中ab😀\n\n1.5中");
    }

    [Behaviour("clob.writer.auto-commit", Standard.LobDriver, "In auto-commit a writer commits on Flush and on Dispose, and not before.", On = Target.TextColumns)]
    public async Task WriterCommitsOnFlush(Scenario s)
    {
        var (clob, other) = (await s.Holding(""), await s.ConnectAnother());
        var writer = await clob.Clob.SetCharacterStream(s);
        await writer.Write(s, "é");
        await s.AssertRow(1, "", other);
        await writer.Flush(s);
        await writer.Write(s, "中");
        await s.AssertRow(1, "é", other);
        await writer.Dispose(s);
        await s.AssertRow(1, "é中", other);
    }

    [Behaviour("clob.writer.split-pair", Standard.LobDriver, "A pair split across writes is joined, even across a flush or a command; a half left at the end is an error.", On = Target.Clobs)]
    public async Task SplitPairsAreJoined(Scenario s, Scope scope)
    {
        var clob = await s.Holding("");
        await s.Within(scope, async () =>
        {
            var writer = await clob.Clob.SetCharacterStream(s);
            foreach (var between in new Func<Task>[] { () => Task.CompletedTask, () => writer.Flush(s), () => s.Store(2, null), clob.GetLength })
            {
                await writer.Write(s, "a" + High);
                await between();
                await writer.Write(s, Low);
            }

            await writer.Write(s, High);
            await writer.Flush(s);
            await Expect.BadText("position 13", () => writer.Dispose(s));
        });
        await s.AssertHolds(clob, "a😀a😀a😀a😀");
    }

    [Behaviour("clob.writer.over-pairs", Standard.LobDriver, "A long stream overwrites pairs that are out of step with its own, wherever its buffer ends.", On = Target.Clobs)]
    public async Task WriterOverwritesPairs(Scenario s)
    {
        var pairs = string.Concat(Enumerable.Repeat(Emoji, (MiB / 2) + 2));
        var clob = await s.Holding($"<{pairs}");
        await clob.WriteByStream(1, $"{pairs}>");
        await clob.WriteByStream(1, $"[{pairs}", MiB + 2);
        await s.AssertHolds(clob, $"[{pairs}");
    }

    [Behaviour("clob.writer.into-pair", Standard.LobDriver, "A stream that ends inside a stored pair is refused, and in auto-commit stores nothing however long it is.", On = Target.TextColumns)]
    public async Task WriterCannotEndInAPair(Scenario s)
    {
        var text = new string('a', MiB) + Emoji;
        var clob = await s.Holding(text);
        await Expect.BadText($"position {MiB + 2}", () => clob.WriteByStream(1, new string('b', MiB + 1), 2 * MiB));
        await s.AssertRow(1, text);
    }

    [Behaviour("clob.ascii.read", Standard.Jdbc, "An ASCII stream gives a byte for each character, and names the position of the first that is not ASCII.", On = Target.Clobs)]
    public async Task AsciiStreamReads(Scenario s)
    {
        var ascii = Draw(70_000, 1, "abc\r\n~");
        var clob = await s.Holding($"😀{ascii}é");
        await using (var range = await clob.Clob.GetAsciiStream(s, 3, ascii.Length))
            Expect.Bytes(Ascii(ascii), await range.ReadToEnd(s));
        await using var stream = await clob.Clob.GetAsciiStream(s, 3);
        Expect.Bytes(Ascii(ascii), await stream.Take(s, ascii.Length));
        await Expect.BadText("position 70003", () => stream.Take(s, 1));
    }

    [Behaviour("clob.ascii.write", Standard.Jdbc, "An ASCII stream writes a character for each byte, and names the position of a byte that is not ASCII.", On = Target.Clobs)]
    public async Task AsciiStreamWrites(Scenario s)
    {
        var ascii = Draw(Large, 1, "abc\r\n~");
        var clob = await s.Holding("😀中中");
        var stream = await clob.Clob.SetAsciiStream(s, 4);
        await stream.Write(s, Ascii(ascii));
        await stream.Flush(s);
        await Expect.BadText($"position {Large + 5}", () => stream.Write(s, [(byte)'a', 0xE9]));
        await stream.Dispose(s);
        await s.AssertHolds(clob, "😀中" + ascii);
    }
}
