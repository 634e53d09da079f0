namespace LobDriver.Conformance;

/// <summary>Sources that fail. The old value stays whole, and the transaction goes on.</summary>
public abstract class BadSourceTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private static readonly byte[] Old = Noise(Medium);

    [Behaviour("bind.source.throws", Standard.LobDriver, "A source that throws gives SourceFailed with the cause inside.")]
    public Task ThrowingSourceIsReported(Scenario s, SourceLength declared, Scope scope) => KeepsOldValue(s, scope, async sql =>
    {
        foreach (var length in new[] { Small, VeryLarge })
        {
            var cause = new IOException("The source broke.");
            var source = SizedSource.Of(SourceStream.FailingHalfway(length, cause), length, declared);
            var error = await Expect.Error(LobErrorCode.SourceFailed, () => s.Execute(sql, source));
            Assert.Same(cause, error.InnerException);
        }
    });

    [Behaviour("bind.source.short", Standard.Jdbc, "A source that ends before its declared length gives SourceTooShort.")]
    public Task ShortSourceIsReported(Scenario s, Scope scope) => KeepsOldValue(s, scope, async sql =>
    {
        foreach (var length in new[] { 0, Small, Large })
        {
            foreach (var source in new Stream[] { new SourceStream(Noise(length)), new MemoryStream(Noise(length)) })
                await Expect.Error(LobErrorCode.SourceTooShort, () => s.Execute(sql, new SizedSource(source, length + 1)));
        }
    });

    [Behaviour("bind.source.declared-too-large", Standard.LobDriver, "A declared length above the column's limit gives TooLarge without reading that much.", Given = Premise.ReachableLimit)]
    public Task DeclaredLengthIsChecked(Scenario s, Scope scope) => KeepsOldValue(s, scope, async sql =>
    {
        var length = s.Storage.Limit!.Value + 1;
        using var source = new SourceStream(Old, length);
        await Expect.Error(LobErrorCode.TooLarge, () => s.Execute(sql, new SizedSource(source, length)));
        Assert.InRange(source.Given, 0, 16 * MiB);
    });

    [Behaviour("bind.source.endless", Standard.LobDriver, "A source of unknown length that passes the column's limit gives TooLarge.", Given = Premise.ReachableLimit)]
    public async Task EndlessSourceIsStopped(Scenario s)
    {
        await s.Insert(1, Old);
        using var source = new SourceStream(new byte[4 * MiB], long.MaxValue);
        await Expect.Error(LobErrorCode.TooLarge, () => s.Execute("update files set body = ?", source));
        Assert.InRange(source.Given, 0, s.Storage.Limit!.Value + (16 * MiB));
        await s.AssertStored(1, Old);
    }

    [Behaviour("bind.source.row-gone", Standard.LobDriver, "Binding a locator whose row is gone fails and stores nothing.")]
    public async Task DeadLocatorIsReported(Scenario s, Scope scope)
    {
        await s.Insert(5, Old);
        var gone = await s.Locate(5);
        await s.Execute("delete from files");
        await KeepsOldValue(s, scope, sql => Expect.Error(LobErrorCode.RowGone, () => s.Execute(sql, gone)));
    }

    private static async Task KeepsOldValue(Scenario s, Scope scope, Func<string, Task> failToBind)
    {
        await s.Within(scope, async () =>
        {
            await s.Insert(1, Old);
            await failToBind("update files set body = ? where id = 1");
            await failToBind("insert into files (id, name, body) values (2, 'a', ?)");
            await s.Insert(3, null);
        });
        await s.AssertStored(1, Old);
        await s.AssertIds(1, 3);
    }
}
