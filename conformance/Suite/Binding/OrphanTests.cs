using System.Globalization;

namespace LobDriver.Conformance;

/// <summary>Storages that keep a value outside its row must not keep one that reached no row.</summary>
public abstract class OrphanTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private const string InsertSql = "insert into files (id, name, body) values (?, 'a', ?)";

    [Behaviour("orphan.success", Standard.LobDriver, "Inserting and editing leave one stored value for each row; chunked copies share theirs.", Given = Premise.SeparateValues)]
    public async Task OneValuePerRow(Scenario s, Scope scope)
    {
        await s.Within(scope, async () =>
        {
            await s.Execute(InsertSql, 1, new SourceStream(Noise(Large)));
            await s.Execute(InsertSql, 2, await s.TemporaryHolding(Noise(Small)));
            await s.Insert(3, null);
            await s.Insert(4, null);
            await s.Execute("update files set body = ? where id > 2", await s.Locate(2));
            await (await s.Locate(1)).WriteByStream(s, 5, Noise(Medium));
        });
        await AssertValueCount(s, s.Storage.Chunks is null ? 4 : 2);
    }

    [Behaviour("orphan.no-row", Standard.LobDriver, "A bound value that reaches no row is removed.", Given = Premise.SeparateValues)]
    public async Task UnusedValueIsRemoved(Scenario s, Scope scope)
    {
        await s.Insert(1, Noise(Small));
        await s.Within(scope, async () =>
        {
            foreach (var value in new[] { Noise(Small), Noise(Large) })
            {
                await s.Execute("update files set body = ? where id = 2", value);
                await s.Execute("insert into files (id, name, body) select 2, name, ? from files where id = 2", value);
                if (s.Dialect.OnConflict is { } clauses)
                    await s.Execute($"{InsertSql} {clauses.Ignore}", 1, value);
            }

            using var neverRun = s.Db.PrepareStatement(InsertSql);
            neverRun.SetBlob(2, await s.TemporaryHolding(Noise(Medium)));
        });
        await AssertValueCount(s, 1);
    }

    [Behaviour("orphan.statement-fails", Standard.LobDriver, "A failed or rolled-back statement leaves no stored value.", Given = Premise.SeparateValues)]
    public async Task FailedStatementLeavesNothing(Scenario s)
    {
        await s.Insert(1, Noise(Small));
        await Expect.Error(LobErrorCode.ConstraintViolation, () => s.Insert(1, Noise(Large)));
        using (var transaction = await s.Begin())
        {
            await s.Insert(2, Noise(Large));
            await transaction.Rollback(s);
        }

        await AssertValueCount(s, 1);
    }

    [Behaviour("orphan.source-fails", Standard.LobDriver, "A source that fails leaves no stored value, not even that of an earlier parameter.", Given = Premise.SeparateValues)]
    public async Task FailedSourceLeavesNothing(Scenario s, Scope scope)
    {
        s.Db.RunPlain($"alter table files add preview {s.Storage.ColumnType}");
        await s.Within(scope, () => Expect.Error(LobErrorCode.SourceFailed, () => s.Execute(
            "insert into files (id, name, body, preview) values (1, 'a', ?, ?)",
            Noise(Large),
            SourceStream.FailingHalfway(Huge, new IOException()))));
        await AssertValueCount(s, 0);
    }

    [Behaviour("orphan.cancelled", Standard.LobDriver, "A cancelled upload leaves no stored value.", Given = Premise.SeparateValues, AsyncOnly = true)]
    public async Task CancelledUploadLeavesNothing(Scenario s, Scope scope)
    {
        using var cancellation = new CancellationTokenSource();
        await s.Within(scope, () => Expect.Cancelled(s, () => s.Execute(InsertSql, 1, SourceStream.Cancelling(cancellation)), cancellation.Token));
        await AssertValueCount(s, 0);
    }

    private static async Task AssertValueCount(Scenario s, long expected) =>
        Assert.Equal(expected, Convert.ToInt64(await s.Db.PlainScalar(s, s.Storage.CountSeparateValues!), CultureInfo.InvariantCulture));
}
