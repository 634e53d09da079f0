namespace LobDriver.Conformance;

/// <summary>Chunks that are not what was written give errors, never wrong bytes.</summary>
public abstract class ChunkDamageTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("chunks.damaged", Standard.LobDriver, "A chunk that is altered, cut short, too long or swapped fails its checksum on read and on verify.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task DamageIsReported(Scenario s)
    {
        var chunks = await Store(s, s.Storage.Chunks!);
        foreach (var (chunk, other) in new[] { (chunks[0], chunks[1]), (chunks[^1], chunks[0]) })
        {
            foreach (var data in new[] { chunk.Flipped(chunk.Data.Length / 2), chunk.Data[..^1], [], [.. chunk.Data, .. new byte[Large]], other.Data })
            {
                await chunk.Overwrite(s, data);
                await AssertUnreadable(s, LobErrorCode.ChunkDamaged);
                Assert.Equal(1, (await s.Verify()).Damaged);
            }

            await chunk.Overwrite(s, chunk.Data);
        }

        await s.AssertRow(1, s.Sample(Large));
    }

    [Behaviour("chunks.missing", Standard.LobDriver, "A missing chunk has an error of its own. The value can still be replaced, which leaves the tables clean.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task LossIsReported(Scenario s)
    {
        foreach (var which in new Index[] { 0, ^2, ^1 })
        {
            await (await Store(s, s.Storage.Chunks!))[which].Delete(s);
            await AssertUnreadable(s, LobErrorCode.ChunkMissing);
            Assert.Equal(1, (await s.Verify()).Missing);
            await s.Execute("update files set body = ?", s.Parameter("new"));
            await s.AssertRow(1, "new");
        }
    }

    [Behaviour("chunks.forged", Standard.LobDriver, "In an encrypted value, a chunk that is altered, moved or left unencrypted is refused even under a right checksum.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task ForgeryIsRefused(Scenario s)
    {
        var clear = (await Store(s, new()))[0];
        var chunks = await Store(s, new() { KeyId = Keys.First });
        foreach (var data in new[] { chunks[0].Flipped(100), chunks[0].Flipped(10), chunks[1].Data, clear.Data })
        {
            await chunks[0].Forge(s, data);
            Assert.Equal(0, (await s.Verify()).Damaged);
            await AssertUnreadable(s, LobErrorCode.ChunkDamaged);
        }

        await chunks[0].Forge(s, chunks[0].Data);
        await chunks[^1].Forge(s, chunks[^1].Flipped(60));
        await AssertUnreadable(s, LobErrorCode.WrongKey);
    }

    [Behaviour("chunks.keys", Standard.LobDriver, "A wrong key and a missing one each have their error, on reading and on writing, and nothing is written with them.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task BadKeysAreReported(Scenario s)
    {
        await Store(s, new() { KeyId = Keys.First });
        foreach (var (key, code) in new[] { (Noise(32, 7), LobErrorCode.WrongKey), (Noise(15), LobErrorCode.UnknownKey) })
        {
            await s.Reconnect(new() { EncryptionKeys = { [Keys.First] = key } });
            await Expect.Error(code, async () => await (await s.Find()).ReadByStream());
            await Expect.Error(code, async () => await (await s.Find()).Append("a"));
            await Expect.Error(code, () => s.Store(2, s.Parameter("a")));
            await Expect.Error(code, () => s.SetColumnOptions(new() { KeyId = Keys.First, Compress = true }));
            Assert.True((await s.Verify()).IsClean);
        }

        await s.Reconnect(null);
        await s.AssertRow(1, s.Sample(Large));
        await s.AssertIds(1);
    }

    [Behaviour("chunks.newer", Standard.LobDriver, "A chunk or tables of a newer format version are refused.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task NewerVersionIsRefused(Scenario s)
    {
        var chunk = (await Store(s, s.Storage.Chunks!))[0];
        await chunk.Forge(s, Patched(chunk.Data, StoredChunk.VersionAt + 1, [2]));
        await AssertUnreadable(s, LobErrorCode.UnsupportedVersion);

        await chunk.Overwrite(s, chunk.Data);
        var version = await s.Db.PlainScalar(s, $"select version from {s.Dialect.ChunkTable("store")}");
        await s.Execute($"update {s.Dialect.ChunkTable("store")} set version = version + 1");
        await AssertUnreadable(s, LobErrorCode.UnsupportedVersion);
        foreach (var call in new[] { () => s.Store(2, s.Parameter("a")), s.Vacuum, s.Verify, s.ToInline, () => s.AddChunked("files", "more") })
            await Expect.Error(LobErrorCode.UnsupportedVersion, call);

        await s.Execute($"update {s.Dialect.ChunkTable("store")} set version = ?", version);
    }

    [Behaviour("chunks.invalid-text", Standard.LobDriver, "Bytes that are not UTF-8 are refused on their way into chunked text, with the offset.", On = Target.TextColumns, Given = Premise.Chunks)]
    public async Task InvalidBytesNeverGetIn(Scenario s)
    {
        await Expect.BadText("offset 200000", () => s.Store(1, (byte[])[.. Ascii(new('a', 200_000)), 0xE9, .. Ascii(" end")]));
        Assert.Equal(0, await s.StoredBytes());
    }

    /// <summary>Gives the chunks of a new value in row 1, with its root last.</summary>
    private static async Task<List<StoredChunk>> Store(Scenario s, ChunkedLobOptions options)
    {
        await s.SetColumnOptions(options);
        await s.Holding(s.Sample(Large));
        s.LeavesChunks = true;
        return [.. (await StoredChunk.All(s)).OrderBy(chunk => chunk.IsRoot)];
    }

    // A connection remembers the nodes that it has read.
    private static async Task AssertUnreadable(Scenario s, LobErrorCode code)
    {
        await s.Reconnect(null);
        var lob = await s.Find();
        await Expect.Error(code, () => lob.ReadByStream());
        await Expect.Error(code, () => s.ReadArray((lob, 1, Large)));
    }
}
