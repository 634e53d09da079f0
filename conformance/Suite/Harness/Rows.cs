namespace LobDriver.Conformance;

/// <summary>Puts values in rows, and gets at them again. The table is <see cref="Table.Files"/> unless one is given.</summary>
internal static class Rows
{
    /// <summary>The row that <see cref="BlobHolding"/> uses.</summary>
    public const long FirstId = 1;

    public static async Task Insert(this Scenario s, long id, byte[]? value, Table? table = null)
    {
        table ??= Table.Files;
        Assert.Equal(1, await s.Execute($"insert into {table.Name} (id, name, {table.Body}) values (?, ?, ?)", id, $"row {id}", value));
    }

    /// <summary>Replaces a value by an UPDATE, on this or another connection.</summary>
    public static async Task Replace(this Scenario s, long id, byte[]? value, LobConnection? on = null) =>
        Assert.Equal(1, await (on ?? s.Db).Execute(s, "update files set body = ? where id = ?", value, id));

    /// <summary>A locator whose result set is already closed.</summary>
    public static async Task<Blob> Locate(this Scenario s, long id, Table? table = null, LobConnection? on = null)
    {
        s.Require(Capability.Locators);
        table ??= Table.Files;
        var rows = await (on ?? s.Db).QueryRow(s, $"select {table.Body} from {table.Name} where id = ?", id);
        var blob = await rows.RequireBlob(s, 1);
        await rows.Dispose(s);
        return blob;
    }

    /// <summary>A Blob of the scenario's storage: a temporary one, or the locator of row <see cref="FirstId"/>.</summary>
    public static async Task<Blob> BlobHolding(this Scenario s, byte[] value)
    {
        if (s.IsTemporary)
            return await s.TemporaryHolding(value);

        await s.Execute("delete from files where id = ?", FirstId);
        await s.Insert(FirstId, value);
        return await s.Locate(FirstId);
    }

    public static async Task<Blob> TemporaryHolding(this Scenario s, byte[] value)
    {
        var blob = s.Db.CreateBlob();
        await blob.SetBytes(s, 1, value);
        return blob;
    }

    /// <summary>Checks a row's value, through an ordinary command where the storage allows it.</summary>
    public static async Task AssertStored(this Scenario s, long id, byte[]? expected, Table? table = null, LobConnection? on = null)
    {
        table ??= Table.Files;
        on ??= s.Db;
        var from = FormattableString.Invariant($"from {table.Name} where id = {id}");
        if (s.Storage.BytesOf is { } bytesOf)
        {
            var value = await on.PlainScalar(s, $"select {bytesOf(table.Body)} {from}");
            Assert.True(value is not null, $"Row {id} of {table.Name} is missing.");
            Expect.Bytes(expected, value is DBNull ? null : Assert.IsType<byte[]>(value));
        }
        else
        {
            await using var rows = await on.QueryRow(s, $"select {table.Body} {from}");
            Expect.Bytes(expected, await rows.GetBytes(s, 1));
        }
    }

    /// <summary>Checks a Blob from <see cref="BlobHolding"/>, both through itself and in its row.</summary>
    public static async Task AssertHolds(this Scenario s, Blob blob, byte[] expected)
    {
        await s.AssertReads(blob, expected);
        if (!s.IsTemporary)
            await s.AssertStored(FirstId, expected);
    }

    public static async Task AssertReads(this Scenario s, Blob blob, byte[] expected)
    {
        Assert.Equal(expected.Length, await blob.GetLength(s));
        Expect.Bytes(expected, await blob.GetBytes(s, 1, expected.Length + 1));
    }

    /// <summary>Checks which rows <see cref="Table.Files"/> has.</summary>
    public static async Task AssertIds(this Scenario s, params long[] expected)
    {
        await using var rows = await s.Query("select id from files order by id");
        List<long> ids = [];
        while (await rows.Next(s))
            ids.Add(rows.GetInt64(1));
        Assert.Equal(expected, ids);
    }
}
