namespace LobDriver.Conformance;

/// <summary>Writing by position, appending and truncating.</summary>
public abstract class BlobWriteTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("blob.write.overwrite", Standard.Jdbc, "SetBytes overwrites in place, gives the count written and never shortens the value.", On = Target.AnyLob)]
    public Task WriteOverwrites(Scenario s, Scope scope) => Edit(s, scope, async (blob, value) =>
    {
        Assert.Equal(3, await blob.SetBytes(s, 1, [0, 1, 2]));
        Assert.Equal(10, await blob.SetBytes(s, 50, Noise(10, 1)));
        Assert.Equal(1, await blob.SetBytes(s, value.Length, [7]));
        return Patched(Patched(Patched(value, 1, [0, 1, 2]), 50, Noise(10, 1)), value.Length, [7]);
    });

    [Behaviour("blob.write.grow", Standard.Jdbc, "A write that runs past the end grows the value.", On = Target.AnyLob)]
    public Task WriteGrows(Scenario s, Scope scope) => Edit(s, scope, async (blob, value) =>
    {
        await blob.SetBytes(s, value.Length - 1, Ascii("abcd"));
        await blob.SetBytes(s, value.Length + 3, Ascii("ef"));
        return [.. value[..^2], .. Ascii("abcdef")];
    });

    [Behaviour("blob.write.gap", Standard.DbmsLob, "A write beyond the end fills the gap with zeros.", On = Target.AnyLob)]
    public Task GapIsZeros(Scenario s, Scope scope) => Edit(s, scope, async (blob, value) =>
    {
        await blob.SetBytes(s, value.Length + 70_001, [9]);
        return [.. value, .. new byte[70_000], 9];
    });

    [Behaviour("blob.write.nothing", Standard.LobDriver, "Writing or appending no bytes changes nothing.", On = Target.AnyLob)]
    public Task EmptyWriteIsHarmless(Scenario s, Scope scope) => Edit(s, scope, async (blob, value) =>
    {
        Assert.Equal(0, await blob.SetBytes(s, 1, []));
        await blob.Append(s, []);
        await blob.WriteByStream(s, 2, []);
        return value;
    });

    [Behaviour("blob.append", Standard.DbmsLob, "Append adds bytes at the end, and the value stays binary.", On = Target.AnyLob)]
    public Task AppendAddsAtTheEnd(Scenario s, Scope scope) => Edit(s, scope, async (blob, value) =>
    {
        await blob.Append(s, [0, 0xFF, 0]);
        await blob.Append(s, Noise(Medium, 1));
        return [.. value, 0, 0xFF, 0, .. Noise(Medium, 1)];
    });

    [Behaviour("blob.truncate", Standard.Jdbc, "Truncate keeps the first bytes; the full length is allowed.", On = Target.AnyLob)]
    public Task TruncateKeepsThePrefix(Scenario s, Scope scope) => Edit(s, scope, async (blob, value) =>
    {
        await blob.Truncate(s, value.Length);
        await blob.Truncate(s, value.Length / 2);
        return value[..(value.Length / 2)];
    });

    [Behaviour("blob.truncate.empty", Standard.Jdbc, "Truncating to 0 leaves an empty value, not NULL.", On = Target.AnyLob)]
    public Task TruncateToEmpty(Scenario s, Scope scope) => Edit(s, scope, async (blob, _) =>
    {
        await blob.Truncate(s, 0);
        return [];
    });

    [Behaviour("blob.truncate.regrow", Standard.LobDriver, "Truncated bytes do not come back when the value grows again.", On = Target.AnyLob)]
    public Task TruncatedBytesStayGone(Scenario s, Scope scope) => Edit(s, scope, async (blob, value) =>
    {
        await blob.SetBytes(s, 20, Ascii("soon gone"));
        await blob.Truncate(s, 10);
        await blob.SetBytes(s, value.Length, [1]);
        return Patched(value[..10], value.Length, [1]);
    });

    [Behaviour("blob.write.limit", Standard.LobDriver, "A write that would pass the column's limit is TooLarge and changes nothing.", Given = Premise.ReachableLimit)]
    public Task WriteCannotPassTheLimit(Scenario s, Scope scope) => Edit(s, scope, async (blob, value) =>
    {
        await blob.Append(s, [1]);
        await Expect.Error(LobErrorCode.TooLarge, () => blob.SetBytes(s, s.Storage.Limit!.Value + 1, [1]));
        await Expect.Error(LobErrorCode.TooLarge, () => blob.SetBytes(s, (1L << 32) + 1, [1]));
        return [.. value, 1];
    });

    [Behaviour("blob.write.overflow", Standard.LobDriver, "A write whose end does not fit in 64 bits is refused and changes nothing.", On = Target.AnyLob)]
    public Task WriteCannotOverflow(Scenario s, Scope scope) => Edit(s, scope, async (blob, value) =>
    {
        var error = await Record.ExceptionAsync(() => blob.SetBytes(s, long.MaxValue, [1, 2, 3]));
        Assert.True(error is ArgumentOutOfRangeException or LobDriverException { Code: LobErrorCode.TooLarge }, $"Found: {error}");
        return value;
    });

    [Behaviour("blob.write.two-locators", Standard.LobDriver, "Two locators of one row see each other's writes.")]
    public Task LocatorsShareTheValue(Scenario s, Scope scope) => Edit(s, scope, async (blob, value) =>
    {
        var twin = await s.Locate(Rows.FirstId);
        await blob.Append(s, [1]);
        await twin.Append(s, [2]);
        await blob.Append(s, [3]);
        await s.AssertReads(twin, [.. value, 1, 2, 3]);
        return [.. value, 1, 2, 3];
    });

    /// <summary>Edits a short and a long value. The edit returns what the value must then be, before the commit and after it.</summary>
    private static async Task Edit(Scenario s, Scope scope, Func<Blob, byte[], Task<byte[]>> edit)
    {
        foreach (var value in new[] { Noise(Small), Noise(Medium) })
        {
            var blob = await s.BlobHolding(value);
            byte[] expected = [];
            await s.Within(scope, async () =>
            {
                expected = await edit(blob, value);
                await s.AssertReads(blob, expected);
            });
            await s.AssertHolds(blob, expected);
        }
    }
}
