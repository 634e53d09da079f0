namespace LobDriver.Conformance;

/// <summary>Calls that are wrong in themselves. Each is refused, and the caller's transaction survives.</summary>
public abstract class MisuseTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("misuse.position", Standard.Jdbc, "A position below 1, a negative length or an occurrence below 1 is refused.", On = Target.AnyLob)]
    public async Task BadNumbersAreRefused(Scenario s)
    {
        var blob = await s.BlobHolding(Noise(Medium));
        await InSurvivingTransaction(s, async () =>
        {
            foreach (var position in new[] { 0, -1, long.MinValue })
            {
                await Expect.OutOfRange(() => blob.GetBytes(s, position, 1));
                await Expect.OutOfRange(() => blob.Read(s, position, new byte[1]));
                await Expect.OutOfRange(() => blob.SetBytes(s, position, [1]));
                await Expect.OutOfRange(() => blob.Position(s, [1], position));
                await Expect.OutOfRange(() => blob.GetBinaryStream(s, position));
                await Expect.OutOfRange(() => blob.SetBinaryStream(s, position));
            }

            await Expect.OutOfRange(() => blob.GetBytes(s, 1, -1));
            await Expect.OutOfRange(() => blob.GetBinaryStream(s, 1, -1));
            await Expect.OutOfRange(() => blob.Truncate(s, -1));
            await Expect.OutOfRange(() => blob.Position(s, [1], 1, 0));
        });
        await s.AssertHolds(blob, Noise(Medium));
    }

    [Behaviour("misuse.truncate", Standard.DbmsLob, "Truncating to more than the length is refused.", On = Target.AnyLob)]
    public async Task TruncateCannotGrow(Scenario s)
    {
        var blob = await s.BlobHolding(Noise(Medium));
        await Expect.OutOfRange(() => blob.Truncate(s, Medium + 1));
        await InSurvivingTransaction(s, async () =>
        {
            await blob.Append(s, [1]);
            await Expect.OutOfRange(() => blob.Truncate(s, Medium + 2));
        });
        await s.AssertHolds(blob, [.. Noise(Medium), 1]);
    }

    [Behaviour("misuse.stream-range", Standard.Jdbc, "A read stream whose explicit length overruns the value is refused.", On = Target.AnyLob)]
    public async Task StreamCannotOverrun(Scenario s)
    {
        var blob = await s.BlobHolding(Noise(Medium));
        await InSurvivingTransaction(s, async () =>
        {
            await Expect.OutOfRange(() => blob.GetBinaryStream(s, 1, Medium + 1));
            await Expect.OutOfRange(() => blob.GetBinaryStream(s, Medium + 1, 1));
            await Expect.OutOfRange(() => blob.GetBinaryStream(s, 2, long.MaxValue));
        });
    }

    [Behaviour("misuse.parameter", Standard.Jdbc, "A bad parameter index, a negative stream length and an unbound parameter are refused.", On = Target.Provider)]
    public Task BadParametersAreRefused(Scenario s) => InSurvivingTransaction(s, async () =>
    {
        using var insert = s.Db.PrepareStatement("insert into files (id, name, body) values (?, 'a', ?)");
        Assert.Throws<ArgumentOutOfRangeException>(() => insert.SetInt32(0, 1));
        Assert.Throws<ArgumentOutOfRangeException>(() => insert.SetInt32(3, 1));
        Assert.Throws<ArgumentOutOfRangeException>(() => insert.SetBinaryStream(2, new MemoryStream(), -1));
        insert.SetInt32(1, 1);
        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => insert.ExecuteUpdate(s));
        Assert.Contains("2", error.Message, StringComparison.Ordinal);
    });

    [Behaviour("misuse.getter", Standard.Jdbc, "A getter needs a current row and one of the query's own columns.")]
    public async Task BadGettersAreRefused(Scenario s)
    {
        await s.Insert(1, Noise(Medium));
        await InSurvivingTransaction(s, async () =>
        {
            var rows = await s.Query("select name, body from files where id = 1");
            Assert.Throws<InvalidOperationException>(() => rows.GetString(1));
            Assert.True(await rows.Next(s));
            Assert.Throws<ArgumentOutOfRangeException>(() => rows.GetObject(0));
            Assert.Throws<ArgumentOutOfRangeException>(() => rows.GetObject(3));
            Assert.Throws<ArgumentOutOfRangeException>(() => rows.GetColumnLabel(3));
            Assert.Throws<ArgumentException>(() => rows.GetObject("id"));
            Assert.Throws<ArgumentException>(() => rows.FindColumn("missing"));
            Assert.False(await rows.Next(s));
            await Expect.Invalid(() => rows.GetBlob(s, 2));
            await rows.Dispose(s);
            Assert.Throws<ObjectDisposedException>(() => rows.GetString(1));
        });
    }

    [Behaviour("misuse.empty-marker", Standard.Occi, "Blob.Empty can be neither read nor written.", On = Target.Provider)]
    public async Task EmptyMarkerIsNotAValue(Scenario s)
    {
        Assert.False(Blob.Empty.CanWrite);
        foreach (var call in BlobCalls.Reads(s, Blob.Empty).Concat(BlobCalls.Writes(s, Blob.Empty)))
            await Expect.Invalid(call);
    }

    [Behaviour("misuse.bind-disposed", Standard.Jdbc, "A disposed Blob cannot be bound.", On = Target.AnyLob)]
    public async Task DisposedBlobCannotBeBound(Scenario s)
    {
        var blob = await s.BlobHolding(Noise(Medium));
        await blob.Dispose(s);
        await InSurvivingTransaction(s, () => Expect.Disposed(() => s.Execute("insert into files (id, name, body) values (2, 'a', ?)", blob)));
    }

    private static async Task InSurvivingTransaction(Scenario s, Func<Task> misuse)
    {
        await s.Within(Scope.Transaction, async () =>
        {
            await s.Insert(100, [1]);
            await misuse();
            await s.Insert(101, [2]);
        });
        await s.AssertStored(100, [1]);
        await s.AssertStored(101, [2]);
    }
}
