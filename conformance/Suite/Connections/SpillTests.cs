namespace LobDriver.Conformance;

/// <summary>Data that outgrows memory: its quota, and what it leaves behind.</summary>
public abstract class SpillTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private const int Quota = 512 * KiB;

    [Behaviour("spill.quota", Standard.LobDriver, "A write that would pass the connection's quota fails whole, and disposing a LOB gives its share back.", On = Target.Temporary)]
    public async Task QuotaIsSharedAndReturned(Scenario s)
    {
        await UseSmallSpill(s, s.Folder);
        var value = Noise(Quota * 2 / 3);
        var first = await s.TemporaryHolding(value);
        var second = await s.TemporaryHolding(Ascii("kept"));
        var error = await Expect.Error(LobErrorCode.SpillQuotaExceeded, () => second.SetBytes(s, 1, value));
        Assert.Contains(nameof(LobOptions.SpillQuota), error.Message, StringComparison.Ordinal);
        await s.AssertReads(second, Ascii("kept"));
        await s.AssertReads(first, value);

        await first.Dispose(s);
        await second.SetBytes(s, 1, value);
        await s.AssertReads(second, value);
    }

    [Behaviour("spill.quota-upload", Standard.LobDriver, "An upload larger than the quota arrives whole without a spill, or fails and keeps the old value.")]
    public async Task UploadRespectsTheQuota(Scenario s, Scope scope)
    {
        await UseSmallSpill(s, s.Folder);
        var expected = Noise(Medium);
        await s.Insert(1, expected);
        await s.Within(scope, async () =>
        {
            var value = Noise(3 * Quota, 1);
            var error = await Record.ExceptionAsync(() => s.Execute("update files set body = ?", new SourceStream(value)));
            if (error is null)
                expected = value;
            else
                Assert.Equal(LobErrorCode.SpillQuotaExceeded, Assert.IsType<LobDriverException>(error).Code);
        });
        await s.AssertStored(1, expected);
        Assert.Empty(FilesIn(s.Folder));
    }

    [Behaviour("spill.folder", Standard.LobDriver, "Only data above the threshold needs the spill folder, and an unusable folder is reported.", On = Target.Temporary)]
    public async Task UnusableFolderIsReported(Scenario s)
    {
        var notAFolder = Path.Combine(s.Folder, "file");
        await File.WriteAllTextAsync(notAFolder, "", s.Token);
        await UseSmallSpill(s, notAFolder);
        var blob = await s.TemporaryHolding(Noise(Small));
        await Expect.Error(LobErrorCode.SpillFailed, () => blob.Append(s, Noise(Quota / 2)));
        await s.AssertReads(blob, Noise(Small));
    }

    [Behaviour("spill.released", Standard.LobDriver, "Finished work holds no spill file and none of the quota.")]
    public async Task FinishedWorkLeavesNothing(Scenario s, Ending ending)
    {
        await UseSmallSpill(s, s.Folder);
        var value = Repetitive(Quota / 5);
        for (var id = 1; id <= 6; id++)
        {
            await s.Execute("insert into files (id, name, body) values (?, 'a', ?)", id, new SourceStream(value));
            var blob = await s.Locate(id);
            var transaction = await s.Begin();
            await blob.WriteByStream(s, 100, value);
            await transaction.End(s, ending);
            await blob.ReadByStream(s);
            await blob.Dispose(s);
        }

        Assert.Empty(FilesIn(s.Folder));
        await s.AssertReads(await s.TemporaryHolding(Noise(Quota * 9 / 10)), Noise(Quota * 9 / 10));
    }

    [Behaviour("spill.connection-end", Standard.LobDriver, "Closing the connection removes the spill files of everything left open.")]
    public async Task ClosingRemovesEverything(Scenario s)
    {
        await s.Reconnect(new LobOptions { SpillThreshold = KiB, SpillFolder = s.Folder });
        for (var id = 1; id <= 5; id++)
            await s.Insert(id, Noise(5000, id));
        await s.QueryRow("select body from files");
        await s.TemporaryHolding(Noise(Large));
        await s.Begin();
        var writer = await (await s.Locate(1)).SetBinaryStream(s);
        await writer.Write(s, Noise(Large));

        await s.Db.Close(s);
        Assert.Empty(FilesIn(s.Folder));
    }

    private static Task UseSmallSpill(Scenario s, string folder) =>
        s.Reconnect(new LobOptions { SpillThreshold = 16 * KiB, SpillQuota = Quota, SpillFolder = folder });

    // A spill file may be unlinked while still open; Linux then lists it among the process's descriptors.
    private static List<string> FilesIn(string folder)
    {
        var descriptors = OperatingSystem.IsLinux() ? Directory.GetFileSystemEntries("/proc/self/fd") : [];
        var open = descriptors.Select(TargetOf).Where(target => target.StartsWith(folder, StringComparison.Ordinal));
        return [.. Directory.GetFiles(folder, "*", SearchOption.AllDirectories), .. open];
    }

    private static string TargetOf(string descriptor)
    {
        try
        {
            return new FileInfo(descriptor).LinkTarget ?? "";
        }
        catch (IOException)
        {
            // Another test closed it meanwhile.
            return "";
        }
    }
}
