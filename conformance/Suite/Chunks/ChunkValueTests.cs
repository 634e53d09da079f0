namespace LobDriver.Conformance;

/// <summary>What a chunked value costs, and what it has beside its content.</summary>
public abstract class ChunkValueTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("chunks.gaps", Standard.LobDriver, "Gaps take no space, and positions go far beyond 4 GiB.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task GapsAreFree(Scenario s, Scope scope)
    {
        const long Far = 1L << 50;
        var lob = await s.Holding("ab");
        await s.Within(scope, async () =>
        {
            await lob.Write(Far, "far");
            await lob.Resize(2 * Far);
            await lob.Insert(Far / 2, "mid");
            await lob.Cut(2, 1);
        });

        var f = lob.Filler;
        Assert.Equal((2 * Far) + 2, await lob.GetLength());
        Assert.Equal([$"a{f}", $"{f}mid{f}", $"{f}far{f}", $"{f}"], [await lob.Fetch(1, 2), await lob.Fetch((Far / 2) - 2, 5), await lob.Fetch(Far + 1, 5), await lob.Fetch((2 * Far) + 2, 9)]);
        await lob.Lob.SetOptions(s, new() { KeyId = Keys.Second });
        Assert.Equal("far", await lob.ReadByStream(Far + 2, 3));
        Assert.InRange(await s.StoredBytes(), 1, KiB);
        await Expect.Error(LobErrorCode.TooLarge, () => lob.Resize(lob.Lob.MaxLength + 1));
    }

    [Behaviour("chunks.edit-cost", Standard.LobDriver, "A write, an insertion, a cut or an append replaces only the chunks that it touches.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task EditsTouchLittle(Scenario s)
    {
        var lob = await s.Holding(s.Sample(VeryLarge));
        foreach (var edit in new Func<Task>[] { () => lob.Write(Large, "abc"), () => lob.Insert(7, "abc"), () => lob.Cut(9, Large), () => lob.Append("abc") })
        {
            var before = (await StoredChunk.All(s)).Select(chunk => chunk.Chunk).ToHashSet();
            await edit();
            Assert.InRange((await StoredChunk.All(s)).Count(chunk => !before.Contains(chunk.Chunk)), 2, 3);
        }

        await lob.AssertReads(s.Sample(VeryLarge).Overwritten(Large, "abc").Spliced(7, 0, "abc").Spliced(9, Large, "") + "abc");
    }

    [Behaviour("chunks.share", Standard.LobDriver, "Binding a locator, or copying all of it into an empty LOB, shares its chunks until one side changes.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task CopiesShareChunks(Scenario s, Scope scope)
    {
        await s.SetColumnOptions(s.Storage.Chunks! with { Deduplicate = false });
        var value = s.Sample(Large);
        var (source, copied, appended) = (await s.Holding(value[..^4]), await s.Holding("short", 2), await s.Holding("", 3));
        await s.Within(scope, async () =>
        {
            await source.Append(value[^4..]);
            Assert.Equal(Large, await copied.CopyFrom(source));
            await appended.Append(source);
            await s.Store(4, source);
        });

        var shared = await s.StoredBytes();
        await s.Execute("delete from files where id < 3");
        Assert.InRange(shared - await s.StoredBytes(), 1, KiB);
        await appended.Truncate(3);
        await appended.AssertReads(value[..3]);
        await s.AssertRow(4, value);
    }

    [Behaviour("chunks.many-pieces", Standard.LobDriver, "A value of over a thousand pieces, and its copy, follow a plain model through random edits.", Given = Premise.Chunks)]
    public async Task DeepTreesFollowTheModel(Scenario s)
    {
        var (random, model, lob) = (new Random(s.IsAsync ? 1 : 2), "", await s.Holding(""));
        await using var transaction = await s.Begin();
        for (var piece = 0; piece < 540; piece++)
        {
            await lob.Write((piece * 20) + 5, "abc");
            model = model.Overwritten((piece * 20) + 5, "abc", '\0');
        }

        var copy = model;
        Assert.Equal(3, (await s.QueryRow($"select max(height) from {s.Dialect.ChunkTable("nodes")}")).GetInt32(1));
        await s.Store(2, lob);
        for (var step = 0; step < 60; step++)
        {
            var (position, count) = (random.Next(model.Length) + 1, random.Next(3) == 0 ? random.Next(900) : random.Next(30));
            var (removed, data) = (Math.Min(count, model.Length - position + 1), s.Sample(count, step));
            (var edit, model) = (step % 4) switch
            {
                0 => (lob.Cut(position, count), model.Spliced(position, removed, "")),
                1 => (lob.Insert(position, data), model.Spliced(position, 0, data)),
                2 => (lob.Erase(position, count), model.Overwritten(position, new('\0', removed))),
                _ => ((Task)lob.Write(position, data), model.Overwritten(position, data)),
            };
            await edit;
            await lob.AssertReads(model);
        }

        await s.AssertRow(2, copy);
        await lob.Truncate(7);
        await s.Execute("delete from files where id = 2");
        await transaction.Commit(s);
        await lob.AssertReads(model[..7]);
        Assert.InRange(await s.StoredBytes(), 1, KiB);
    }

    [Behaviour("chunks.content-type", Standard.Occi, "A content type stays through changes, goes with a bound copy, and follows the transaction.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task ContentTypeIsKept(Scenario s)
    {
        const string Type = "text/plain; name=\"é'\"";
        var lob = await s.Holding("abc");
        Assert.Null(await lob.Lob.GetContentType(s));
        await lob.Lob.SetContentType(s, Type);
        await lob.Truncate(0);
        await lob.CopyFrom(await s.Holding("other", 3));
        await s.Store(2, lob);
        await using (await s.Begin())
        {
            await lob.Append("!");
            await lob.Lob.SetContentType(s, null);
            Assert.Null(await lob.Lob.GetContentType(s));
            await lob.AssertReads("other!");
        }

        Assert.Equal((Type, Type), (await lob.Lob.GetContentType(s), await (await s.Find(2, await s.ConnectAnother())).Lob.GetContentType(s)));
        foreach (var bad in new[] { "", new string('é', 513), "\uD800" })
            await Assert.ThrowsAsync<ArgumentException>(() => lob.Lob.SetContentType(s, bad));

        var temporary = await s.Temporary("a");
        Assert.Null(await temporary.Lob.GetContentType(s));
        await Expect.Invalid(() => temporary.Lob.SetContentType(s, Type));
    }

    [Behaviour("chunks.compress", Standard.Occi, "Compression shrinks what it can, and stores the rest as it is.", Given = Premise.Chunks)]
    public async Task CompressionNeverGrows(Scenario s)
    {
        await s.SetColumnOptions(new());
        var blob = await s.BlobHolding(Noise(Large));
        var raw = await s.StoredBytes();
        await blob.SetOptions(s, new() { Compress = true });
        Assert.Equal(raw, await s.StoredBytes());
        await blob.SetBytes(s, 1, Repetitive(Large));
        Assert.InRange(await s.StoredBytes(), 1, Large / 50);
        await s.AssertHolds(blob, Repetitive(Large));
    }

    [Behaviour("chunks.deduplicate", Standard.Occi, "Equal chunks are stored once for each key, and stay until their last use is gone.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task EqualChunksAreStoredOnce(Scenario s)
    {
        var value = string.Concat(Enumerable.Repeat(s.Sample(128 * KiB), 3));
        long stored = 0;
        foreach (var (round, key) in new[] { null, Keys.First, Keys.Second }.Index())
        {
            await s.SetColumnOptions(new() { Deduplicate = true, KeyId = key });
            await s.Store(2 * round, s.Parameter(value));
            await s.Store((2 * round) + 1, s.Parameter(value));
            Assert.InRange(-stored + (stored = await s.StoredBytes()), 128 * KiB, 200 * KiB);
        }

        await s.Execute("delete from files where id in (0, 2, 4)");
        foreach (var lob in await s.Select("select body from files"))
            await lob.AssertReads(value);
    }

    [Behaviour("chunks.encrypt", Standard.Occi, "No chunk of an encrypted value shows its content, its content type or its key. Keys rotate for a value or a column.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task EncryptionHidesAndRotates(Scenario s)
    {
        await s.SetColumnOptions(new());
        var lob = await s.Holding("top secret");
        await lob.Lob.SetContentType(s, "secret/type");
        await s.Store(2, s.Parameter("secret too"));
        Assert.Equal(3, (await StoredChunk.All(s)).Count(chunk => chunk.Data.AsSpan().IndexOf("secret"u8) >= 0));

        await s.ToChunked(new() { KeyId = Keys.First });
        await lob.Lob.SetOptions(s, new() { KeyId = Keys.Second });
        Assert.Equal((Keys.Second, Keys.First), ((await lob.Lob.GetOptions(s))!.KeyId, (await (await s.Find(2)).Lob.GetOptions(s))!.KeyId));
        byte[][] secrets = [Ascii("secret"), .. Keys.AddTo(null).EncryptionKeys.Values];
        Assert.DoesNotContain(await StoredChunk.All(s), chunk => secrets.Any(secret => chunk.Data.AsSpan().IndexOf(secret) >= 0));

        await s.ToChunked(new() { KeyId = Keys.Second });
        await s.Reconnect(new() { EncryptionKeys = { [Keys.First] = [] } });
        await s.AssertRow(1, "top secret");
        await s.AssertRow(2, "secret too");
        Assert.Equal("secret/type", await (await s.Find()).Lob.GetContentType(s));
    }
}
