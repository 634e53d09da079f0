using System.Text;

namespace LobDriver.Conformance;

/// <summary>LOB columns and locators in updatable result sets.</summary>
public abstract class LobUpdateTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private const string Select = "select id, name, body from files order by id";

    [Behaviour("update.binary", Standard.Jdbc, "A binary column takes streams and locators, in an update and in an insert.")]
    public async Task BinaryColumnsTakeLobs(Scenario s, Scope scope)
    {
        var value = Noise(Large);
        await s.Insert(1, value);
        await s.Insert(2, [2]);
        var (locator, temporary) = (await s.Locate(1), await s.TemporaryHolding(value[..Medium]));
        await s.Within(scope, () => AssertWrites(
            s,
            (rows => rows.UpdateBinaryStream(3, new SourceStream(value)), value),
            (rows => rows.UpdateBinaryStream(3, new SourceStream(value), Medium), value[..Medium]),
            (rows => rows.UpdateBlob(3, locator), value),
            (rows => rows.UpdateBlob(3, Blob.Empty), []),
            (rows => rows.UpdateObject(3, temporary), value[..Medium]),
            (rows => rows.UpdateBinaryStream(3, null), null)));
        await s.AssertReads(locator, value);
    }

    [Behaviour("update.text", Standard.Jdbc, "A text column takes readers, ASCII streams and Clobs, in an update and in an insert.", On = Target.TextColumns)]
    public async Task TextColumnsTakeLobs(Scenario s)
    {
        var text = Texts.Mixed(Medium);
        var bytes = Encoding.UTF8.GetBytes(text);
        await s.Execute("insert into files values (1, 'a', ?), (2, 'b', null)", new StringReader(text));
        var clob = await (await s.QueryRow(Select)).GetClob(s, 3);
        await AssertWrites(
            s,
            (rows => rows.UpdateCharacterStream(3, new StringReader(text)), bytes),
            (rows => rows.UpdateCharacterStream(3, new StringReader("abcdef"), 3), Ascii("abc")),
            (rows => rows.UpdateAsciiStream(3, new SourceStream(Ascii("plain"))), Ascii("plain")),
            (rows => rows.UpdateClob(3, clob), bytes),
            (rows => rows.UpdateNClob(3, Clob.Empty), []),
            (rows => rows.UpdateObject(3, s.Storage.CountSeparateValues is null ? text : new StringReader(text)), bytes),
            (rows => rows.UpdateClob(3, null), null));
    }

    [Behaviour("update.bad-source", Standard.LobDriver, "If a stream fails, no column of the row changes.")]
    public async Task FailedSourceChangesNothing(Scenario s, Scope scope)
    {
        await s.Insert(1, Noise(Medium));
        await s.Within(scope, async () =>
        {
            using var rows = await s.EditRow(Select);
            rows.UpdateBinaryStream(3, SourceStream.FailingHalfway(Large, new IOException()), Large);
            await Expect.Error(LobErrorCode.SourceFailed, () => rows.Rename(s, "lost"));
            await Expect.Invalid(() => rows.UpdateRow(s));
            await s.AssertNames("row 1");
            rows.CancelRowUpdates();
            await rows.Rename(s, "kept");
        });
        await s.AssertStored(1, Noise(Medium));
    }

    [Behaviour("update.pending-lob", Standard.LobDriver, "Bytes not yet written show through a read-only LOB; a stream is left unread until the row is written.")]
    public async Task PendingValuesShow(Scenario s)
    {
        await s.Insert(1, Noise(Medium));
        using var rows = await s.EditRow(Select);
        rows.UpdateBytes(3, [1, 2]);
        var pending = await rows.RequireBlob(s, 3);
        await s.AssertReads(pending, [1, 2]);
        Assert.False(pending.CanWrite);
        rows.UpdateString(2, "new");
        Assert.Equal("new", await (await rows.Get<TextReader>(s, 2))!.ReadToEnd(s));

        var source = new SourceStream(Noise(Small));
        rows.UpdateBinaryStream(3, source);
        await Expect.Invalid(() => rows.GetBytes(s, 3));
        await Expect.Invalid(() => rows.GetBlob(s, 3));
        rows.CancelRowUpdates();
        Assert.Equal(0, source.Given);
        Expect.Bytes(Noise(Medium), await rows.GetBytes(s, 3));
    }

    [Behaviour("update.locators-survive", Standard.LobDriver, "A row's locators follow it through updates, of its key too, and end with its deletion.")]
    public async Task LocatorsFollowTheirRow(Scenario s, TableShape shape)
    {
        s.Require(Capability.Locators);
        var table = s.CreateTable(shape);
        await s.Insert(1, Noise(Medium), table);
        using var rows = await s.EditRow($"select id, name, {table.Body} from {table.Name}");
        var blob = await rows.RequireBlob(s, 3);
        await s.Within(Scope.Transaction, async () =>
        {
            await blob.Append(s, [1]);
            rows.UpdateInt32(1, 101);
            await rows.Rename(s, "moved");
            await s.Insert(1, [9], table);
            await blob.Append(s, [2]);
        });
        await s.AssertStored(101, [.. Noise(Medium), 1, 2], table);

        rows.UpdateBytes(3, [3]);
        await rows.UpdateRow(s);
        await s.AssertReads(blob, [3]);
        await blob.Append(s, [4]);
        await rows.DeleteRow(s);
        await Expect.Error(LobErrorCode.RowGone, () => blob.Append(s, [5]));
        await s.AssertStored(1, [9], table);
    }

    [Behaviour("update.locator-rollback", Standard.LobDriver, "A locator follows its row back when a change of its key is rolled back.")]
    public async Task LocatorsFollowARollback(Scenario s)
    {
        await s.Insert(1, [1]);
        using var rows = await s.EditRow(Select);
        var blob = await rows.RequireBlob(s, 3);
        var transaction = await s.Begin();
        await MoveTo(2);
        await transaction.Save(s, "second");
        await MoveTo(3);
        await transaction.Rollback(s, "second");
        await s.Insert(3, [3]);
        await s.AssertReads(blob, [1]);
        await transaction.Rollback(s);
        await s.Insert(2, [2]);
        await s.AssertReads(blob, [1]);

        Task MoveTo(int id)
        {
            rows.UpdateInt32(1, id);
            return rows.UpdateRow(s);
        }
    }

    [Behaviour("update.inserted-locator", Standard.LobDriver, "The insert row gives a locator of the row just inserted.")]
    public async Task InsertedRowHasLocators(Scenario s)
    {
        s.Require(Capability.Locators);
        using var rows = await s.Edit(Select);
        rows.MoveToInsertRow();
        rows.UpdateInt32(1, 1);
        rows.UpdateString(2, "new");
        rows.UpdateBlob(3, Blob.Empty);
        await rows.InsertRow(s);
        var blob = await rows.RequireBlob(s, 3);
        await blob.WriteByStream(s, 1, Noise(Large));

        await rows.Last(s);
        rows.UpdateInt32(1, 2);
        await rows.UpdateRow(s);
        await blob.Append(s, [1]);
        await s.AssertStored(2, [.. Noise(Large), 1]);
    }

    [Behaviour("update.own-write", Standard.LobDriver, "A locator's write is no conflict, and does not hide another's change.")]
    public async Task OwnWritesDoNotConflict(Scenario s, Scope scope)
    {
        await s.Insert(1, Noise(Small));
        await s.Within(scope, async () =>
        {
            using var rows = await s.EditRow(Select);
            var blob = await s.Locate(1);
            await blob.SetBytes(s, 1, [7]);
            await rows.Rename(s, "mine");
            Expect.Bytes(Patched(Noise(Small), 1, [7]), await rows.GetBytes(s, 3));

            await blob.Append(s, [8]);
            await s.Execute("update files set name = 'theirs'");
            await Expect.Error(LobErrorCode.Conflict, () => rows.Rename(s, "lost"));
        });
    }

    /// <summary>Writes each value to row 2 and to a new row.</summary>
    private static async Task AssertWrites(Scenario s, params (Action<ResultSet> Assign, byte[]? Stored)[] writes)
    {
        using var rows = await s.Edit(Select);
        foreach (var (index, (assign, stored)) in writes.Index())
        {
            await rows.Absolute(s, 2);
            assign(rows);
            await rows.UpdateRow(s);
            await AssertHolds(2);

            rows.MoveToInsertRow();
            rows.UpdateInt32(1, 10 + index);
            rows.UpdateString(2, "new");
            assign(rows);
            await rows.InsertRow(s);
            await AssertHolds(10 + index);

            async Task AssertHolds(long id)
            {
                Expect.Bytes(stored, await rows.GetBytes(s, 3));
                await s.AssertStored(id, stored);
            }
        }
    }
}
