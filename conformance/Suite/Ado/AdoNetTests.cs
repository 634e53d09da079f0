using System.Data;
using System.Globalization;

namespace LobDriver.Conformance;

/// <summary>The connection as an ordinary DbConnection.</summary>
public abstract class AdoNetTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("ado.reopen", Standard.LobDriver, "The connection closes and opens again like any other.")]
    public async Task ConnectionReopens(Scenario s)
    {
        await s.Insert(1, Noise(Medium));
        await s.QueryRow("select body from files");
        await s.Db.Close(s);
        Assert.Equal(ConnectionState.Closed, s.Db.State);
        await Expect.Invalid(() => s.Execute("delete from files"));

        await s.Db.Open(s);
        Assert.Equal(ConnectionState.Open, s.Db.State);
        await s.AssertHolds(await s.Locate(1), Noise(Medium));
    }

    [Behaviour("ado.one-transaction", Standard.LobDriver, "Ordinary commands, statements and locators share one transaction.")]
    public async Task EverythingSharesTheTransaction(Scenario s, Ending ending)
    {
        var blob = await s.BlobHolding(Ascii("old"));
        using var transaction = await s.Begin();
        using var command = s.Db.PlainCommand("insert into files (id, name) values (2, 'plain')");
        command.Transaction = transaction;
        Assert.Equal(1, s.IsAsync ? await command.ExecuteNonQueryAsync(s.Token) : command.ExecuteNonQuery());
        await s.Insert(3, null);
        await s.AssertIds(1, 2, 3);
        await blob.SetBytes(s, 1, Ascii("new"));

        await transaction.End(s, ending);
        await s.AssertIds(ending == Ending.Commit ? [1, 2, 3] : [1]);
        await s.AssertHolds(blob, Ascii(ending == Ending.Commit ? "new" : "old"));
    }

    [Behaviour("ado.reader", Standard.LobDriver, "An ordinary reader counts from 0 and sees just the columns of its SQL.")]
    public async Task ReaderIsUntouched(Scenario s)
    {
        await s.Insert(1, Noise(Medium));
        using var command = s.Db.PlainCommand("select name, body from files");
        using var reader = s.IsAsync ? await command.ExecuteReaderAsync(s.Token) : command.ExecuteReader();
        Assert.True(reader.Read());
        Assert.Equal(2, reader.FieldCount);
        Assert.Equal("row 1", reader.GetString(0));
        Assert.False(reader.Read());
    }

    [Behaviour("ado.beside-result-set", Standard.LobDriver, "An ordinary command runs while a result set is open.", On = Target.Provider)]
    public async Task CommandRunsBesideAResultSet(Scenario s)
    {
        await s.Insert(1, null);
        await s.Insert(2, null);
        using var rows = await s.QueryRow("select id from files order by id");
        Assert.Equal(2, Convert.ToInt64(await s.Db.PlainScalar(s, "select count(*) from files"), CultureInfo.InvariantCulture));
        Assert.True(await rows.Next(s));
        Assert.Equal(2, rows.GetInt32(1));
    }
}
