using System.Text;

namespace LobDriver.Conformance;

/// <summary>Loading files into LOBs.</summary>
public abstract class LoadTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("load.blob", Standard.DbmsLob, "All or part of a file loads into a Blob, and the returned positions let it fill several.", On = Target.Blobs)]
    public async Task FileFillsBlobs(Scenario s)
    {
        await s.UseBfiles();
        var (value, progress) = (s.Sample(VeryLarge), new ProgressLog());
        var (file, first, second) = (s.BfileHolding(BlobSubject.Bytes(value)), await s.Holding("<"), await s.Holding("", id: 2));
        Assert.Equal(new(13, 11, 0), await first.Blob.LoadFromFile(s, file, 10, position: 3));
        Assert.Equal(new(VeryLarge - 9, VeryLarge + 1, 0), await second.Blob.LoadFromFile(s, file, long.MaxValue, from: 11, progress: progress));
        Assert.Equal(new(13, VeryLarge + 1, 0), await first.Blob.LoadFromFile(s, file, position: 13, from: VeryLarge + 1));
        progress.AssertRoseTo(VeryLarge - 10);
        await s.AssertHolds(first, "<\0" + value[..10]);
        await s.AssertHolds(second, value[10..], id: 2);
    }

    [Behaviour("load.clob", Standard.DbmsLob, "A file with a byte-order mark, or in a named encoding, loads to the same text as UTF-8, line ends included.", On = Target.Clobs)]
    public async Task AnyEncodingLoads(Scenario s)
    {
        await s.UseBfiles();
        foreach (var saved in SavedText.All.Values)
        {
            var clob = await s.Holding("");
            Assert.Equal(new(saved.Text.Length + 1, saved.Bytes.Length + 1, 0), await clob.Clob.LoadFromFile(s, s.BfileHolding(saved.Bytes), saved.Named));
            await s.AssertHolds(clob, saved.Text);
        }
    }

    [Behaviour("load.clob.in-parts", Standard.DbmsLob, "A load goes on from the returned positions, also when its length cuts a character or the mark.", On = Target.Once)]
    public async Task LoadsGoOn(Scenario s, [Cases(typeof(SavedText))] string form)
    {
        await s.UseBfiles();
        var saved = SavedText.All[form];
        var file = s.BfileHolding(saved.Bytes);
        for (var firstLength = 0; firstLength <= saved.Bytes.Length; firstLength++)
        {
            var clob = await s.Temporary("", isText: true);
            var end = await clob.Clob.LoadFromFile(s, file, saved.Named, firstLength, replace: true);
            Assert.Equal(0, end.Replacements);
            for (var calls = 0; calls < saved.Bytes.Length && end.SourcePosition <= saved.Bytes.Length; calls++)
                end = await clob.Clob.LoadFromFile(s, file, saved.Named, 5, end.Position, end.SourcePosition);
            await clob.AssertReads(saved.Text);
        }
    }

    [Behaviour("load.clob.several", Standard.DbmsLob, "One long file fills several Clobs, with progress.", On = Target.Clobs)]
    public async Task FileFillsClobs(Scenario s)
    {
        await s.UseBfiles();
        var (head, tail, progress) = (new string('a', (32 * KiB) - 2), Emoji + Mixed(Medium), new ProgressLog());
        var (file, first, second) = (s.BfileHolding(Encoding.UTF8.GetBytes(head + tail)), await s.Holding(""), await s.Holding("", id: 2));
        var end = await first.Clob.LoadFromFile(s, file, length: 32 * KiB);
        await second.Clob.LoadFromFile(s, file, from: end.SourcePosition, progress: progress);
        progress.AssertRoseTo(Encoding.UTF8.GetByteCount(tail));
        await s.AssertHolds(first, head);
        await s.AssertHolds(second, tail, id: 2);
    }

    [Behaviour("load.clob.unnamed-encoding", Standard.LobDriver, "A file that is not UTF-8, with no mark and no encoding named, is refused with the cause.", On = Target.Once)]
    public async Task EncodingIsNeverGuessed(Scenario s)
    {
        var folder = await s.UseBfiles();
        (byte[] Bytes, string Cause)[] files =
        [
            (Encoding.Unicode.GetBytes("id;name\r\n"), "UTF-16"), (Encoding.BigEndianUnicode.GetBytes("id;name\r\n"), "UTF-16"),
            (Encoding.Unicode.GetBytes("Привет, мир\r\n"), "UTF-16"), (Encoding.Unicode.GetBytes("a"), "UTF-16"),
            (Encoding.Unicode.GetBytes("Здравствуйте\n"), "UTF-16"), (Encoding.UTF32.GetBytes("id;name\r\n"), "UTF-32"),
            (CodePage(1252).GetBytes("caf\u00E9 au lait"), "offset 3"), ([.. Encoding.UTF8.Preamble, 0x61, 0xFF], "offset 4"),
        ];
        foreach (var (bytes, cause) in files)
        {
            var file = s.BfileHolding(bytes);
            await Expect.BadText(cause, () => s.Db.CreateClob().LoadFromFile(s, file));
            await Expect.BadText(cause, async () => await (await s.OpenTextFile(Path.Combine(folder, file.FileName))).ReadByStream());
        }

        foreach (var (text, named) in new[] { ("a\0b\0", Encoding.UTF8), ("one\0three\0eleven\0!", null), ("", null) })
        {
            var clob = await s.Temporary("", isText: true);
            await clob.Clob.LoadFromFile(s, s.BfileHolding(Ascii(text)), named);
            await clob.AssertReads(text);
        }
    }

    [Behaviour("load.clob.replace", Standard.LobDriver, "On request a load replaces invalid bytes and counts them, a character that the file's end cuts short too.", On = Target.Once)]
    public async Task InvalidBytesAreCounted(Scenario s)
    {
        await s.UseBfiles();
        var (clob, file) = (await s.Temporary("", isText: true), s.BfileHolding([0x61, 0xE9, 0x62, 0xE4, 0xB8]));
        await Expect.BadText("offset 3", () => clob.Clob.LoadFromFile(s, file, length: 3, from: 3));
        Assert.Equal(new(5, 6, 2), await clob.Clob.LoadFromFile(s, file, length: 5, replace: true));
        await clob.AssertReads("a\uFFFDb\uFFFD");
    }

    [Behaviour("load.clob.escape-sequences", Standard.LobDriver, "An encoding with escape sequences is loaded whole, and refused where it would be entered midway.", On = Target.Once)]
    public async Task StatefulEncodingLoadsWhole(Scenario s)
    {
        var (folder, jis, text) = (await s.UseBfiles(), CodePage(50220), Draw(Medium, 1, "日本語a"));
        var (clob, file) = (await s.Temporary("", isText: true), s.BfileHolding(jis.GetBytes(text)));
        await clob.Clob.LoadFromFile(s, file, jis);
        await Assert.ThrowsAsync<ArgumentException>(() => clob.Clob.LoadFromFile(s, file, jis, from: 6));
        await Assert.ThrowsAsync<ArgumentException>(() => s.OpenTextFile(Path.Combine(folder, file.FileName), jis));
        await clob.AssertReads(text);
    }
}
