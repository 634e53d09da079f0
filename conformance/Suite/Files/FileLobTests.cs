using System.Text;

namespace LobDriver.Conformance;

/// <summary>Blobs and Clobs whose value is a file.</summary>
public abstract class FileLobTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("file.open", Standard.LobDriver, "A missing file is created if it may be written, and is otherwise reported; a read-only LOB refuses writes.", On = Target.Files)]
    public async Task AccessIsRespected(Scenario s)
    {
        await Expect.Error(LobErrorCode.FileNotFound, () => s.OpenFile(s.PathOf(2), FileAccess.Read));
        await Expect.Error(LobErrorCode.FileNotFound, () => s.OpenFile(Path.Combine(s.Folder, "absent", "file")));
        await Expect.Error(LobErrorCode.FileFailed, () => s.OpenFile(s.Folder));
        await (await s.OpenFile(s.PathOf(2))).AssertReads("");

        var writable = await s.Holding("abc");
        var lob = await s.OpenFile(s.PathOf(1), FileAccess.Read);
        foreach (var write in lob.Writes(writable))
            await Expect.Invalid(write);
        await s.AssertHolds(lob, "abc");
        File.Delete(s.PathOf(1));
        await Expect.Error(LobErrorCode.FileNotFound, lob.GetLength);
        await Expect.Error(LobErrorCode.FileNotFound, () => writable.Append("d"));
    }

    [Behaviour("file.delete-on-dispose", Standard.LobDriver, "A given file stays unless deletion is asked for, and then goes with the last clone.", On = Target.Files)]
    public async Task DisposeMayDelete(Scenario s)
    {
        await (await s.Holding("abc")).Free();
        var lob = await s.OpenFile(s.PathOf(1), deleteOnDispose: true);
        var clone = lob.Clone();
        await lob.Free();
        await s.AssertHolds(clone, "abc");
        await clone.Free();
        Assert.False(File.Exists(s.PathOf(1)));
    }

    [Behaviour("file.temporary", Standard.LobDriver, "A temporary file is private, lies in the spill folder, and is deleted on dispose unless the caller keeps it.", On = Target.Files)]
    public async Task TemporaryFileGoesOrStays(Scenario s)
    {
        var (options, encoding) = (new LobOptions { SpillFolder = s.Folder }, s.Place.FileEncoding);
        foreach (var keep in new[] { false, true })
        {
            var lob = Subject.Of(s, s.Place.IsText
                ? await s.Get(() => FileLob.CreateClob(encoding, options: options), () => FileLob.CreateClobAsync(encoding, true, options, s.Token))
                : await s.Get(() => FileLob.CreateBlob(options: options), () => FileLob.CreateBlobAsync(true, options, s.Token)));
            await lob.Append("aé");
            var path = Assert.Single(Directory.GetFiles(s.Folder));
            Assert.Equal((path, true, true), (lob.Lob.FilePath, lob.Lob.IsTemporary, lob.Lob.DeletesFileOnDispose));
            Expect.Bytes((encoding ?? Encoding.Latin1).GetBytes("aé"), await File.ReadAllBytesAsync(path));
            if (!OperatingSystem.IsWindows())
                Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(path));
            lob.Lob.DeletesFileOnDispose = !keep;
            await lob.Free();
            Assert.Equal(keep, File.Exists(path));
        }

        Assert.Throws<InvalidOperationException>(() => s.Db.CreateBlob().DeletesFileOnDispose = true);
    }

    [Behaviour("file.bind", Standard.LobDriver, "A file LOB is bound, and copied to and from a row, like any other.", On = Target.AllColumns)]
    public async Task FileIsBound(Scenario s)
    {
        var value = s.Sample(Large);
        var file = await s.OpenFile(s.PathOf(1));
        await file.Append(value);
        await s.Store(1, file);
        var stored = await s.Find();
        await file.Append(stored);
        await stored.CopyFrom(file);
        await s.AssertHolds(stored, value + value);
    }

    [Behaviour("file.encodings", Standard.LobDriver, "Text of another byte width keeps the rest of the file, its mark and its line ends intact, in any encoding.", On = Target.Once)]
    public async Task WidthsMayChange(Scenario s, [Cases(typeof(SavedText))] string form)
    {
        var saved = SavedText.All[form];
        var text = string.Concat(Enumerable.Repeat(saved.Text, 8_000));
        var deep = (saved.Text.Length * 7_000) + 1;
        await File.WriteAllBytesAsync(s.PathOf(1), saved.Encoding.Saved(text));
        var clob = await s.OpenTextFile(s.PathOf(1), saved.Named);
        await clob.AssertReads(text);
        foreach (var (position, patch) in new[] { (1, "12345678"), (deep, "12345678"), (saved.Text.Length - 4, saved.Text[..3] + saved.Text[6..8]) })
        {
            await clob.Write(position, patch);
            text = text.Overwritten(position, patch);
            Expect.Text(text.Part(deep - 9, 30), await clob.Fetch(deep - 9, 30));
        }

        Expect.Bytes(saved.Encoding.Saved(text), await File.ReadAllBytesAsync(s.PathOf(1)));
        await clob.Truncate(0);
        Expect.Bytes(saved.Encoding.Saved(""), await File.ReadAllBytesAsync(s.PathOf(1)));
    }

    [Behaviour("file.missing-character", Standard.LobDriver, "A character that the file's encoding lacks is refused with its position, never approximated.", On = Target.Once)]
    public async Task MissingCharacterIsRefused(Scenario s)
    {
        var clob = await s.OpenTextFile(s.PathOf(1), CodePage(1252));
        await clob.Append("a€c");
        await Expect.BadText("position 3", () => clob.Write(2, "bā"));
        Expect.Bytes([0x61, 0x80, 0x63], await File.ReadAllBytesAsync(s.PathOf(1)));
    }

    [Behaviour("file.changed-outside", Standard.LobDriver, "Positions stay right when another program rewrites the file to the same size.", On = Target.Once)]
    public async Task AnotherProgramRewrites(Scenario s)
    {
        var text = new Reweighted();
        await File.WriteAllTextAsync(s.PathOf(1), text.Before);
        File.SetLastWriteTimeUtc(s.PathOf(1), DateTime.UtcNow.AddMinutes(-1));
        var clob = await s.OpenTextFile(s.PathOf(1));
        await Reweighted.AssertDeepReads(clob, text.Before);
        await File.WriteAllTextAsync(s.PathOf(1), text.After);
        await Reweighted.AssertDeepReads(clob, text.After);
    }

    [Behaviour("file.random-access", Standard.LobDriver, "Reads and writes at random positions decode a block each, not the text from its start.", On = Target.Once)]
    public async Task RandomAccessDoesNotRescan(Scenario s)
    {
        var (text, encoding) = (Draw(4 * MiB, 1, "abcé"), new CountingLatin1());
        await File.WriteAllTextAsync(s.PathOf(1), text, Encoding.Latin1);
        await RandomAccessProbe.AssertNoRescans(await s.OpenTextFile(s.PathOf(1), encoding), text, () => encoding.BytesDecoded, writes: true);
    }
}
