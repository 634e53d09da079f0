namespace LobDriver.Conformance;

/// <summary>A locator as an object: its copies, its identity, its facts and its end.</summary>
public abstract class HandleTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("lob.clone", Standard.Occi, "A clone points to the same value, and has its own open state and lifetime.", On = Target.BlobsAndClobs)]
    public async Task CloneSharesTheValue(Scenario s)
    {
        var lob = await s.Holding("a");
        var clone = lob.Clone();
        await clone.Append("b");
        await lob.Open(LobMode.ReadOnly);
        Assert.False(clone.Lob.IsOpen);
        await lob.AssertReads("ab");
        await lob.Free();
        await clone.Append("c");
        await s.AssertHolds(clone, "abc");
    }

    [Behaviour("lob.equals", Standard.Occi, "Equals means the same stored value, not the same content, and writes do not change it.", On = Target.BlobsAndClobs)]
    public async Task EqualsIsIdentity(Scenario s)
    {
        var lob = await s.Holding("same");
        var (twin, lookalike) = (await s.Twin(lob), await s.Holding("same", id: 2));
        var hash = lob.Lob.GetHashCode();
        Assert.NotEqual(lob.Lob, lookalike.Lob);
        Assert.NotEqual(lob.Lob, (await s.Temporary("same")).Lob);
        await lob.Append("!");
        Assert.All(new[] { lob, twin, lob.Clone(), await s.Twin(lob) }, same => Assert.Equal((lob.Lob, hash), (same.Lob, same.Lob.GetHashCode())));
    }

    [Behaviour("lob.facts", Standard.DbmsLob, "A LOB tells whether it is temporary, its chunk size and its storage's limit, which it enforces.", On = Target.BlobsAndClobs)]
    public async Task FactsAreKnown(Scenario s)
    {
        var lob = await s.Holding("a");
        Assert.Equal(s.IsTemporary, lob.Lob.IsTemporary);
        Assert.Equal(s.Place.Home == Home.File ? s.PathOf(1) : null, lob.Lob.FilePath);
        Assert.InRange(lob.Lob.ChunkSize, 512, MiB);
        Assert.InRange(lob.Lob.MaxLength, 900_000_000, (s.Place.IsColumn ? s.Storage.Limit : null) ?? long.MaxValue);
        await Expect.Error(LobErrorCode.TooLarge, () => lob.Write(lob.Lob.MaxLength, "ab"));
        await s.AssertHolds(lob, "a");
    }

    [Behaviour("lob.dispose", Standard.Jdbc, "A disposed LOB refuses every call, also as another's source.", On = Target.BlobsAndClobs)]
    public async Task DisposedLobRefuses(Scenario s)
    {
        var (lob, other) = (await s.Holding("a"), await s.Temporary("b"));
        await lob.Free();
        await lob.Free();
        foreach (var call in lob.Reads(other).Concat(lob.Writes(other)).Append(() => lob.Open()))
            await Expect.Disposed(call);
        Assert.Throws<ObjectDisposedException>(lob.Clone);
    }

    [Behaviour("lob.row-gone", Standard.LobDriver, "Every call says so when the value has become NULL or the row is gone.", On = Target.AllColumns)]
    public async Task MissingValueIsReported(Scenario s, Scope scope)
    {
        var (lob, other) = (await s.Holding("a"), await s.Temporary("b"));
        await s.Within(scope, async () =>
        {
            foreach (var (sql, code) in new[] { ("update files set body = null", LobErrorCode.ValueGone), ("delete from files", LobErrorCode.RowGone) })
            {
                await s.Execute(sql);
                foreach (var call in lob.Reads(other).Concat(lob.Writes(other)).Append(() => lob.Open()))
                    await Expect.Error(code, call);
            }
        });
        await s.AssertIds();
    }

    [Behaviour("lob.empty-marker", Standard.Occi, "The Empty marker stores an empty value that a locator can fill, and is itself neither read nor written.", On = Target.AllColumns)]
    public async Task EmptyMarkerOnlyBinds(Scenario s)
    {
        var (marker, other) = (Subject.Of(s, s.Place.IsText ? Clob.Empty : Blob.Empty), await s.Temporary("b"));
        foreach (var call in marker.Reads(other).Concat(marker.Writes(other)).Append(() => marker.Open()))
            await Expect.Invalid(call);
        await s.Store(1, marker);
        var lob = await s.Find();
        await s.AssertHolds(lob, "");
        Assert.NotEqual(marker.Lob, lob.Lob);
        await lob.Append("filled");
        await s.AssertHolds(lob, "filled");
    }

    [Behaviour("lob.snapshot", Standard.LobDriver, "A snapshot serves every read and refuses every write.", On = Target.AllColumns)]
    public async Task SnapshotOnlyReads(Scenario s)
    {
        var value = s.Sample(Medium);
        await s.Store(1, s.Parameter(value));
        var (snapshot, copy) = ((await s.Select("select body from files union all select body from files"))[0], await s.Temporary(""));
        foreach (var write in snapshot.Writes(copy).Append(() => snapshot.Open()))
            await Expect.Invalid(write);
        Assert.False(snapshot.Lob.IsTemporary);
        await copy.Append(snapshot);
        await copy.AssertReads(value);
        Expect.Items([value.Part(Medium - 1, 5)], await s.ReadArray((snapshot, Medium - 1, 5)));
    }
}
