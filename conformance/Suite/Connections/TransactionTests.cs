namespace LobDriver.Conformance;

/// <summary>Locator writes among commits, rollbacks and savepoints.</summary>
public abstract class TransactionTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private static readonly byte[] Old = Noise(Medium);

    [Behaviour("transaction.auto-commit", Standard.Jdbc, "Without a transaction each write commits by itself.")]
    public async Task EachCallCommits(Scenario s)
    {
        var other = await s.ConnectAnother();
        var blob = await s.BlobHolding(Ascii("abc"));
        await blob.SetBytes(s, 2, Ascii("X"));
        await s.AssertStored(1, Ascii("aXc"), on: other);
        await blob.Append(s, Ascii("de"));
        await s.AssertStored(1, Ascii("aXcde"), on: other);
        await blob.Truncate(s, 4);
        await s.AssertStored(1, Ascii("aXcd"), on: other);
    }

    [Behaviour("transaction.ending", Standard.Jdbc, "Writes show to others at commit; a rollback drops them, whether buffered or already applied.")]
    public async Task WritesFollowTheTransaction(Scenario s, Ending ending)
    {
        var other = await s.ConnectAnother();
        var blob = await s.BlobHolding(Old);
        var transaction = await s.Begin();
        await blob.Truncate(s, 10);
        await s.AssertStored(1, Old[..10]);
        await blob.Append(s, Noise(Medium, 1));
        await s.AssertStored(1, Old, on: other);

        await transaction.End(s, ending);
        var expected = ending == Ending.Commit ? [.. Old[..10], .. Noise(Medium, 1)] : Old;
        await s.AssertStored(1, expected, on: other);
        await s.AssertHolds(blob, expected);
    }

    [Behaviour("transaction.close", Standard.Jdbc, "Closing the connection in a transaction drops its writes.")]
    public async Task ClosingRollsBack(Scenario s)
    {
        var blob = await s.BlobHolding(Old);
        await s.Begin();
        await blob.Append(s, [1]);
        await s.Reconnect(null);
        await s.AssertStored(1, Old);
    }

    [Behaviour("transaction.write-order", Standard.LobDriver, "Buffered writes land before the next statement, which sees them and can overrule them.")]
    public async Task BufferedWritesComeFirst(Scenario s)
    {
        var blob = await s.BlobHolding(Old);
        await s.Within(Scope.Transaction, async () =>
        {
            await blob.Append(s, [1]);
            using (var rows = await s.QueryRow("select body from files"))
                Expect.Bytes([.. Old, 1], await rows.GetBytes(s, 1));
            await blob.Append(s, [2]);
            await s.Replace(1, Ascii("replaced"));
            await blob.Append(s, Ascii("!"));
        });
        await s.AssertHolds(blob, Ascii("replaced!"));
    }

    [Behaviour("transaction.many-rows", Standard.LobDriver, "Writes that alternate between rows all reach their own row.")]
    public async Task WritesAlternateBetweenRows(Scenario s, Scope scope)
    {
        List<Blob> blobs = [];
        for (byte id = 0; id < 4; id++)
        {
            await s.Insert(id, [id]);
            blobs.Add(await s.Locate(id));
        }

        await s.Within(scope, async () =>
        {
            for (byte value = 4; value < 12; value++)
                await blobs[value % 4].Append(s, [value]);
        });
        for (byte id = 0; id < 4; id++)
            await s.AssertStored(id, [id, (byte)(id + 4), (byte)(id + 8)]);
    }

    [Behaviour("transaction.savepoint", Standard.Jdbc, "Returning to a savepoint keeps the writes before it and drops those after it.")]
    public async Task SavepointsNest(Scenario s)
    {
        var blob = await s.BlobHolding(Ascii("a"));
        using var transaction = await s.Begin();
        await blob.Append(s, Ascii("b"));
        await transaction.Save(s, "first");
        await blob.Append(s, Ascii("c"));
        await transaction.Save(s, "second");
        await blob.Truncate(s, 0);

        await transaction.Rollback(s, "second");
        await s.AssertReads(blob, Ascii("abc"));
        await transaction.Rollback(s, "first");
        await s.AssertReads(blob, Ascii("ab"));
        await blob.Append(s, Ascii("x"));
        await transaction.Rollback(s, "first");
        await blob.Append(s, Ascii("d"));
        await transaction.Commit(s);
        await s.AssertHolds(blob, Ascii("abd"));
    }

    [Behaviour("transaction.release", Standard.Jdbc, "Releasing a savepoint keeps the writes after it, and commits nothing.")]
    public async Task ReleaseKeepsWrites(Scenario s)
    {
        var blob = await s.BlobHolding(Old);
        using var transaction = await s.Begin();
        await transaction.Save(s, "mark");
        await blob.Append(s, [1]);
        await transaction.Release(s, "mark");
        await s.AssertHolds(blob, [.. Old, 1]);
        await transaction.Rollback(s);
        await s.AssertHolds(blob, Old);
    }

    [Behaviour("transaction.bound-value", Standard.Jdbc, "A rollback undoes a statement that bound a stream, and a locator of the undone row says that it is gone.")]
    public async Task RollbackUndoesBinding(Scenario s)
    {
        await s.Insert(1, Old);
        using var transaction = await s.Begin();
        await s.Replace(1, Noise(Large, 1));
        await s.Insert(2, Noise(Large, 2));
        var undone = await s.Locate(2);
        await undone.GetBytes(s, 1, 10);
        await transaction.Rollback(s);

        await s.AssertIds(1);
        await s.AssertStored(1, Old);
        await Expect.Unreachable(s, undone, LobErrorCode.RowGone);
    }
}
