namespace LobDriver.Conformance;

/// <summary>What verifying says of columns, and the rotation of keys that it watches over.</summary>
public abstract class ChunkFindingTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("chunks.verify.copies", Standard.LobDriver, "Verifying names an ordinary column that has pointers, and one whose pointers lead nowhere.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task CopiesAndLossesAreNamed(Scenario s)
    {
        await s.Store(1, s.Parameter("one"));
        await s.Store(2, s.Parameter("two"));
        s.Db.RunPlain("create table backup as select * from files");
        Assert.Equal([(ChunkFindingKind.UnprotectedCopies, "backup.body", 2)], await s.Findings());
        var report = await s.VerifyAsOwner();
        Assert.False(report.IsClean);
        Assert.Contains("backup.body is not chunked", report.ToString(), StringComparison.Ordinal);

        s.Db.RunPlain("delete from files where id = 1");
        Assert.Equal([(ChunkFindingKind.LostValues, "backup.body", 1), (ChunkFindingKind.UnprotectedCopies, "backup.body", 1)], await s.Findings());

        s.Db.RunPlain($"drop table backup; create table restored (body {s.Dialect.TextType})");
        s.Db.RunPlain($"insert into restored values ('lobdriver:1:0123456789abcdef:{1:D19}:{1:D19}')");
        Assert.Equal([(ChunkFindingKind.LostValues, "restored.body", 1)], await s.Findings());

        s.Db.RunPlain("drop table restored");
        await (await StoredChunk.All(s)).Single(chunk => chunk.IsRoot).Delete(s);
        Assert.Equal([(ChunkFindingKind.LostValues, "files.body", 1)], await s.Findings());
        s.Db.RunPlain("delete from files");
    }

    [Behaviour("chunks.verify.keys", Standard.LobDriver, "Verifying names the values under a key that their column no longer names. After a rotation away from that key they are a fault.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task OtherKeysAreNamed(Scenario s)
    {
        await s.SetColumnOptions(new() { KeyId = Keys.First });
        var lob = await s.Holding("older");
        await s.SetColumnOptions(new() { KeyId = Keys.Second });
        var report = await s.VerifyAsOwner();
        var finding = Assert.Single(report.Findings);
        Assert.Equal((ChunkFindingKind.OtherKey, Keys.First, 1, true), (finding.Kind, finding.KeyId, finding.Count, report.IsClean));

        await s.ToChunked(new() { KeyId = Keys.Second });
        Assert.Empty(await s.Findings());
        await lob.Lob.SetOptions(s, new() { KeyId = Keys.First });
        Assert.Equal([(ChunkFindingKind.FormerKey, "files.body", 1)], await s.Findings());
        Assert.False((await s.Verify()).IsClean);
        await s.Execute("delete from files");
    }

    [Behaviour("chunks.rotate.copies", Standard.LobDriver, "Rows that share a value still share it after a rotation of the key.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task RotationKeepsCopiesShared(Scenario s)
    {
        await s.SetColumnOptions(new() { KeyId = Keys.First });
        await s.Store(1, s.Parameter(s.Sample(Medium)));
        await s.Store(2, s.Parameter(s.Sample(Medium, 1)));
        for (var id = 3; id <= 102; id++)
            await s.Execute("insert into files (id, name, body) select ?, name, body from files where id = ?", id, 2 - (id % 2));
        var before = await s.Verify();

        await s.ToChunked(new() { KeyId = Keys.Second });
        Assert.Equal(before.Chunks, (await s.Verify()).Chunks);
        await s.AssertRow(101, s.Sample(Medium));
        await s.AssertRow(102, s.Sample(Medium, 1));
    }

    [Behaviour("chunks.rotate.history", Standard.LobDriver, "A rotation gives the new key to the old values that it makes a trigger copy into another chunked column.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task RotationReachesHistory(Scenario s)
    {
        foreach (var historyKey in new[] { null, Keys.Second })
        {
            await s.Execute("delete from files");
            await s.SetColumnOptions(new() { KeyId = Keys.First });
            if (historyKey is null)
                s.AddAuditTrigger();
            await s.Execute("delete from history");
            await s.ToChunked(new() { KeyId = historyKey }, table: "history");
            await s.Holding("secret");

            await s.ToChunked(new() { KeyId = Keys.Second });
            var copy = (await s.Select("select body from history")).Single();
            Assert.Equal(Keys.Second, (await copy.Lob.GetOptions(s))!.KeyId);
            await copy.AssertReads("secret");
            Assert.True((await s.Verify()).IsClean);
        }
    }

    [Behaviour("chunks.rotate.ordinary", Standard.LobDriver, "Verifying names an ordinary table whose pointers need a key that has been replaced.", Given = Premise.Chunks)]
    public async Task OrdinaryHistoryIsNamed(Scenario s)
    {
        await s.SetColumnOptions(new() { KeyId = Keys.First });
        await s.Holding("secret");
        s.AddAuditTrigger();
        await s.ToChunked(new() { KeyId = Keys.Second });
        Assert.Equal([(ChunkFindingKind.FormerKey, "history.body", 1), (ChunkFindingKind.RetainedCopies, "history.body", 1)], await s.Findings());

        await s.ToChunked(new() { KeyId = Keys.Second }, table: "history");
        Assert.Empty(await s.Findings());
    }
}
