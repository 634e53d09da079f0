namespace LobDriver.Conformance;

/// <summary>Streams that read a Blob.</summary>
public abstract class ReadStreamTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private static readonly byte[] Value = Noise(VeryLarge);

    [Behaviour("blob.stream.read", Standard.Jdbc, "A read stream gives the whole value in pieces of any size, and then nothing.", On = Target.AnyLob)]
    public async Task StreamGivesTheValue(Scenario s)
    {
        foreach (var value in new[] { [], Noise(Small), Repetitive(VeryLarge), Value })
        {
            await using var stream = await (await s.BlobHolding(value)).GetBinaryStream(s);
            Assert.Equal((true, true, false, value.Length), (stream.CanRead, stream.CanSeek, stream.CanWrite, stream.Length));
            for (var size = 1; stream.Position < value.Length; size *= 3)
                Expect.Bytes(Slice(value, (int)stream.Position + 1, size), await stream.Take(s, size));
            Assert.Equal(value.Length, stream.Position);
            Assert.Empty(await stream.Take(s, 1));
            Assert.Equal(-1, stream.ReadByte());
        }
    }

    [Behaviour("blob.stream.range", Standard.Jdbc, "A stream over a range gives just that range and counts from its start; it may start at length + 1.", On = Target.AnyLob)]
    public async Task StreamCoversItsRange(Scenario s)
    {
        var blob = await s.BlobHolding(Value);
        foreach (var (position, length) in new (int, int?)[] { (1, 0), (2, 10), (250, 300_000), (VeryLarge, 1), (VeryLarge - 9, null), (VeryLarge + 1, null), (VeryLarge + 1, 0) })
        {
            var expected = Slice(Value, position, length ?? VeryLarge);
            await using var stream = await blob.GetBinaryStream(s, position, length);
            Assert.Equal((0, expected.Length), (stream.Position, stream.Length));
            Expect.Bytes(expected, await stream.ReadToEnd(s));
            stream.Position = 0;
            Expect.Bytes(expected, await stream.Take(s, expected.Length + 1));
        }
    }

    [Behaviour("blob.stream.seek", Standard.LobDriver, "A read stream seeks from each origin, counting from 0; past the end it gives nothing.", On = Target.AnyLob)]
    public async Task StreamSeeks(Scenario s)
    {
        await using var stream = await (await s.BlobHolding(Value)).GetBinaryStream(s);
        (long Offset, SeekOrigin Origin, int Expected)[] seeks =
        [
            (MiB, SeekOrigin.Begin, MiB), (-150, SeekOrigin.Current, MiB - 50), (-40, SeekOrigin.End, VeryLarge - 40),
            (10, SeekOrigin.End, VeryLarge + 10), (0, SeekOrigin.Begin, 0), (5, SeekOrigin.Current, 105), (600_000, SeekOrigin.Current, 600_205),
        ];
        foreach (var (offset, origin, expected) in seeks)
        {
            Assert.Equal(expected, stream.Seek(offset, origin));
            Expect.Bytes(Slice(Value, expected + 1, 100), await stream.Take(s, 100));
        }

        Assert.Equal(Value[600_305], stream.ReadByte());
        Assert.Throws<ArgumentOutOfRangeException>(() => stream.Position = -1);
    }

    [Behaviour("blob.stream.several", Standard.LobDriver, "Several streams, on one value or on many, are read side by side.", On = Target.AnyLob)]
    public async Task StreamsInterleave(Scenario s, Scope scope)
    {
        var blob = await s.BlobHolding(Value);
        var second = Noise(VeryLarge, 2);
        await s.Insert(2, second);
        await s.Within(scope, async () =>
        {
            await using var whole = await blob.GetBinaryStream(s);
            await using var tail = await blob.GetBinaryStream(s, 1001);
            await using var otherRow = await (await s.Locate(2)).GetBinaryStream(s);
            for (var position = 1; position <= VeryLarge; position += 200_000)
            {
                Expect.Bytes(Slice(Value, position, 200_000), await whole.Take(s, 200_000));
                Expect.Bytes(Slice(second, position, 200_000), await otherRow.Take(s, 200_000));
                Expect.Bytes(Slice(Value, position + 1000, 200_000), await tail.Take(s, 200_000));
            }
        });
    }

    [Behaviour("blob.stream.other-work", Standard.LobDriver, "A stream goes on after queries, and after writes to other rows.", On = Target.AnyLob)]
    public async Task StreamSurvivesOtherWork(Scenario s, Scope scope)
    {
        var blob = await s.BlobHolding(Value);
        await s.Within(scope, () => ReadAround(
            s,
            blob,
            () => s.Insert(2, Noise(Medium)),
            () => s.AssertStored(2, Noise(Medium)),
            () => blob.GetBytes(s, 5, 5),
            async () => await (await s.Locate(2)).Append(s, [1]),
            () => s.Execute("delete from files where id = 2")));
    }

    [Behaviour("blob.stream.transactions", Standard.LobDriver, "A stream of an unchanged value goes on after a transaction begins or ends.", On = Target.AnyLob)]
    public async Task StreamSurvivesTransactions(Scenario s, Ending ending)
    {
        var blob = await s.BlobHolding(Value);
        var transaction = await s.Begin();
        await s.Insert(2, null);
        await ReadAround(
            s,
            blob,
            () => transaction.End(s, ending),
            async () => transaction = await s.Begin(),
            () => transaction.End(s, ending));
    }

    [Behaviour("blob.stream.own-change", Standard.LobDriver, "When its own connection changes the value, a stream keeps to one version or throws.", On = Target.AnyLob)]
    public async Task StreamNeverMixesOwnWrites(Scenario s, Scope scope)
    {
        var changed = Noise(VeryLarge, 1);
        List<Func<Blob, Task>> changes = [blob => blob.SetBytes(s, 1, changed), blob => blob.Truncate(s, 5)];
        if (!s.IsTemporary)
            changes.AddRange(_ => s.Replace(1, changed), async _ => await (await s.Locate(1)).SetBytes(s, 1, changed));

        foreach (var change in changes)
        {
            var blob = await s.BlobHolding(Value);
            await s.Within(scope, () => ExpectOneVersionAround(s, blob, () => change(blob), Value));
        }
    }

    [Behaviour("blob.stream.rolled-back", Standard.LobDriver, "When a rollback undoes the version that a stream reads, the stream keeps to it or throws.")]
    public async Task StreamNeverMixesAcrossRollback(Scenario s)
    {
        var blob = await s.BlobHolding(Value);
        var changed = Noise(VeryLarge, 1);
        using var transaction = await s.Begin();
        await blob.SetBytes(s, 1, changed);
        await ExpectOneVersionAround(s, blob, () => transaction.Rollback(s), changed);
    }

    [Behaviour("blob.stream.close-early", Standard.Jdbc, "Closing a stream before its end leaves the Blob and the transaction usable.", On = Target.AnyLob)]
    public async Task StreamClosesEarly(Scenario s, Scope scope)
    {
        var blob = await s.BlobHolding(Value);
        await s.Within(scope, async () =>
        {
            await s.Insert(2, null);
            var stream = await blob.GetBinaryStream(s);
            await stream.Take(s, 100_000);
            await stream.Dispose(s);
            await stream.Dispose(s);
            await Expect.Disposed(() => stream.Take(s, 1));
        });
        await s.AssertStored(2, null);
        await s.AssertReads(blob, Value);
    }

    private static async Task ReadAround(Scenario s, Blob blob, params Func<Task>[] interruptions)
    {
        await using var stream = await blob.GetBinaryStream(s);
        var offset = 0;
        foreach (var interruption in interruptions)
        {
            Expect.Bytes(Slice(Value, offset + 1, 150_000), await stream.Take(s, 150_000));
            offset += 150_000;
            await interruption();
        }

        Expect.Bytes(Value[offset..], await stream.ReadToEnd(s));
    }

    private static async Task ExpectOneVersionAround(Scenario s, Blob blob, Func<Task> change, byte[] version)
    {
        await using var stream = await blob.GetBinaryStream(s);
        var head = await stream.Take(s, 1000);
        await change();
        await Expect.OneVersion(async () => [.. head, .. await stream.ReadToEnd(s)], version);
    }
}
