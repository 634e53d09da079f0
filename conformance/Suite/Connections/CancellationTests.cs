namespace LobDriver.Conformance;

/// <summary>Cancelled calls end, change nothing and leave the connection usable.</summary>
public abstract class CancellationTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private static readonly byte[] Old = Noise(Medium);

    [Behaviour("cancel.before", Standard.LobDriver, "A call whose token is already cancelled does nothing.", On = Target.AnyLob, AsyncOnly = true)]
    public async Task CancelledTokenStopsEveryCall(Scenario s, Scope scope)
    {
        var blob = await s.BlobHolding(Old);
        await s.Within(scope, async () =>
        {
            await s.Insert(2, null);
            Func<Task>[] statements = [() => s.Execute("delete from files"), () => s.Query("select body from files")];
            foreach (var call in BlobCalls.Reads(s, blob).Concat(BlobCalls.Writes(s, blob)).Concat(statements))
                await Expect.Cancelled(s, call, new CancellationToken(canceled: true));
        });
        await s.AssertHolds(blob, Old);
        await s.AssertStored(2, null);
    }

    [Behaviour("cancel.upload", Standard.LobDriver, "Cancelling an upload stops reading the source, keeps the old value and spares the transaction.", AsyncOnly = true)]
    public async Task UploadStops(Scenario s, SourceLength declared, Scope scope)
    {
        await s.Insert(1, Old);
        using var cancellation = new CancellationTokenSource();
        using var source = SourceStream.Cancelling(cancellation);
        await s.Within(scope, async () =>
        {
            await s.Insert(2, null);
            await Expect.Cancelled(s, () => s.Execute("update files set body = ? where id = 1", SizedSource.Of(source, 256 * MiB, declared)), cancellation.Token);
        });
        Assert.InRange(source.Given, 300 * KiB, 16 * MiB);
        await s.AssertStored(1, Old);
        await s.AssertIds(1, 2);
    }

    [Behaviour("cancel.download", Standard.LobDriver, "Cancelling a download ends it and spares the transaction.", On = Target.AnyLob, AsyncOnly = true)]
    public async Task DownloadStops(Scenario s, Scope scope)
    {
        var value = Noise(Huge);
        var blob = await s.BlobHolding(value);
        await s.Within(scope, async () =>
        {
            await s.Insert(2, null);
            using var cancellation = new CancellationTokenSource();
            await using var stream = await blob.GetBinaryStream(s);
            await Expect.Cancelled(
                s,
                async () =>
                {
                    await stream.Take(s, 100_000);
                    await cancellation.CancelAsync();
                    await stream.ReadToEnd(s);
                },
                cancellation.Token);
        });
        await s.AssertStored(2, null);
        Expect.Bytes(value[^100..], await blob.GetBytes(s, Huge - 99, 100));
    }

    [Behaviour("cancel.cursor", Standard.LobDriver, "Cancelling Next leaves the connection usable.", On = Target.Provider, AsyncOnly = true)]
    public async Task NextStops(Scenario s)
    {
        await s.Insert(1, null);
        await s.Insert(2, null);
        await using (var rows = await s.QueryRow("select id from files"))
            await Expect.Cancelled(s, () => rows.Next(s), new CancellationToken(canceled: true));
        await s.AssertIds(1, 2);
    }
}
