namespace LobDriver.Conformance;

/// <summary>Length and reading by position.</summary>
public abstract class BlobReadTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("blob.read.whole", Standard.Jdbc, "A Blob has the length and the bytes that were stored, at any size.", On = Target.AnyLob)]
    public async Task ValueReadsBack(Scenario s)
    {
        foreach (var length in new[] { 0, 1, 255, 256, 257, 2048, 8191, 8192, 8193, (64 * KiB) + 1, 256 * KiB, VeryLarge })
        {
            var value = Noise(length, length);
            await s.AssertHolds(await s.BlobHolding(value), value);
        }
    }

    [Behaviour("blob.read.range", Standard.Jdbc, "GetBytes counts positions from 1, whether or not the value compresses.", On = Target.AnyLob)]
    public async Task RangesAreOneBased(Scenario s, Scope scope)
    {
        foreach (var value in new[] { Noise(300_000), Repetitive(300_000) })
        {
            var blob = await s.BlobHolding(value);
            await s.Within(scope, async () =>
            {
                foreach (var position in new[] { 1, 2, 256, 257, 300_000, 8192, (256 * KiB) - 1, 2048, 64 * KiB })
                    Expect.Bytes(Slice(value, position, 5000), await blob.GetBytes(s, position, 5000));
                Assert.Empty(await blob.GetBytes(s, 1, 0));
            });
        }
    }

    [Behaviour("blob.read.past-end", Standard.Jdbc, "A read past the end gives what there is, possibly nothing.", On = Target.AnyLob)]
    public async Task ReadStopsAtTheEnd(Scenario s)
    {
        foreach (var length in new[] { Small, Medium })
        {
            var value = Noise(length);
            var blob = await s.BlobHolding(value);
            Expect.Bytes(value[^2..], await blob.GetBytes(s, length - 1, 10));
            Expect.Bytes(value[1..], await blob.GetBytes(s, 2, int.MaxValue));
            foreach (var position in new[] { length + 1, length + 2, int.MaxValue, (1L << 32) + 1, long.MaxValue })
            {
                Assert.Empty(await blob.GetBytes(s, position, 10));
                Assert.Equal(0, await blob.Read(s, position, new byte[10]));
            }
        }
    }

    [Behaviour("blob.read.buffer", Standard.Occi, "Read fills the caller's buffer as far as the value goes, and gives the count.", On = Target.AnyLob)]
    public async Task ReadFillsTheBuffer(Scenario s)
    {
        var value = Noise(VeryLarge);
        var blob = await s.BlobHolding(value);
        var buffer = Noise(VeryLarge, 1);
        Assert.Equal(VeryLarge - 9, await blob.Read(s, 10, buffer));
        Expect.Bytes(Patched(Noise(VeryLarge, 1), 1, value[9..]), buffer);
        Assert.Equal(0, await blob.Read(s, 1, Memory<byte>.Empty));
    }

    [Behaviour("blob.read.own-copy", Standard.Jdbc, "Changing an array that was read or written does not change the value.", On = Target.AnyLob)]
    public async Task ArraysAreNotShared(Scenario s, Scope scope)
    {
        var blob = await s.BlobHolding(Ascii("abc"));
        await s.Within(scope, async () =>
        {
            var written = Ascii("xyz");
            await blob.SetBytes(s, 1, written);
            Array.Clear(written);
            Array.Clear(await blob.GetBytes(s, 1, 3));
        });
        await s.AssertHolds(blob, Ascii("xyz"));
    }

    [Behaviour("blob.kind", Standard.DbmsLob, "A Blob tells whether it is temporary, and both kinds can be written.", On = Target.AnyLob)]
    public async Task BlobKnowsItsKind(Scenario s)
    {
        var blob = await s.BlobHolding([]);
        Assert.Equal(s.IsTemporary, blob.IsTemporary);
        Assert.True(blob.CanWrite);
    }
}
