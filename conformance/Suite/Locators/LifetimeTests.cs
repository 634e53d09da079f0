namespace LobDriver.Conformance;

/// <summary>When a LOB ends, and when it does not.</summary>
public abstract class LifetimeTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("lifetime.outlives", Standard.LobDriver, "A locator outlives Next, its result set, its statement and a commit.")]
    public async Task LocatorOutlivesItsQuery(Scenario s)
    {
        s.Require(Capability.Locators);
        await s.Insert(1, Noise(Medium));
        await s.Insert(2, Noise(Small));
        List<Blob> blobs = [];
        await s.Within(Scope.Transaction, async () =>
        {
            using var statement = s.Db.CreateStatement();
            using var rows = await statement.ExecuteQuery(s, "select body from files order by id");
            while (await rows.Next(s))
                blobs.Add(await rows.RequireBlob(s, 1));
        });
        await s.AssertReads(blobs[0], Noise(Medium));
        await blobs[1].Append(s, [1]);
        await s.AssertStored(2, [.. Noise(Small), 1]);
    }

    [Behaviour("lifetime.dispose", Standard.Jdbc, "A disposed Blob refuses every call, and disposing it again is harmless.", On = Target.AnyLob)]
    public async Task DisposeEndsTheBlob(Scenario s)
    {
        var blob = await s.BlobHolding(Noise(Medium));
        await blob.Dispose(s);
        await blob.Dispose(s);
        foreach (var call in BlobCalls.Reads(s, blob).Concat(BlobCalls.Writes(s, blob)))
            await Expect.Disposed(call);
    }

    [Behaviour("lifetime.dispose-keeps-value", Standard.Jdbc, "Disposing a locator loses none of its writes, and spares other locators of the row.")]
    public async Task DisposeKeepsWrites(Scenario s, Scope scope)
    {
        await s.Insert(1, Ascii("a"));
        using var rows = await s.QueryRow("select body from files");
        var (first, second) = (await rows.RequireBlob(s, 1), await s.Locate(1));
        await s.Within(scope, async () =>
        {
            await first.Append(s, Ascii("b"));
            await first.Dispose(s);
        });
        await s.AssertHolds(second, Ascii("ab"));
    }

    [Behaviour("lifetime.connection", Standard.Jdbc, "A Blob and its streams end with the connection, and reopening does not revive them.", On = Target.AnyLob)]
    public async Task ClosingEndsTheBlob(Scenario s)
    {
        var blob = await s.BlobHolding(Noise(Large));
        var stream = await blob.GetBinaryStream(s);
        await stream.Take(s, 10);
        await s.Db.Close(s);
        await s.Db.Open(s);

        // ObjectDisposedException is an InvalidOperationException, and either fits.
        foreach (var call in BlobCalls.Reads(s, blob).Concat(BlobCalls.Writes(s, blob)).Append(() => stream.ReadToEnd(s)))
            await Assert.ThrowsAnyAsync<InvalidOperationException>(call);
        await stream.Dispose(s);
        await blob.Dispose(s);
    }

    [Behaviour("lifetime.snapshot", Standard.LobDriver, "A snapshot keeps the value that came with the row, whatever then happens to the row.")]
    public async Task SnapshotKeepsItsValue(Scenario s)
    {
        var value = Noise(Medium);
        var locator = await s.BlobHolding(value);
        var rows = await s.QueryRow("select coalesce(body, body) from files");
        var snapshot = await rows.RequireBlob(s, 1);
        await rows.Dispose(s);
        await locator.SetBytes(s, 1, Noise(Small, 1));
        await s.Execute("delete from files");

        await s.AssertReads(snapshot, value);
        Expect.Bytes(value[9..], await snapshot.ReadByStream(s, 10));
        Assert.Equal(501, await snapshot.Position(s, value[500..520]));
    }
}
