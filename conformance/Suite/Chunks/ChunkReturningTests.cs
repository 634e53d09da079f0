namespace LobDriver.Conformance;

/// <summary>ADO.NET commands with a FetchMode that write, and return a chunked column.</summary>
public abstract class ChunkReturningTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private static readonly string[] Writes =
    [
        "update files set name = 'b' where id = 1 returning body",
        "update files set name = 'b' where id = 1 returning coalesce(body, null) as content, id",
        "with one as (select 1 as n) update files set name = 'b' where id in (select n from one) returning body",
        "insert into files select max(id) + 1, 'c', (select body from files where id = 1) from files returning body, id",
        "update files set name = 'b'; update files set name = 'c' where id = 1 returning body",
    ];

    [Behaviour("chunks.returning", Standard.LobDriver, "With a FetchMode of the command or the connection, RETURNING gives a chunked column's value.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task ReturningGivesTheValue(Scenario s)
    {
        var value = s.Sample(Medium);
        await s.Holding(value);
        await foreach (var mode in EachWayToSetAFetchMode(s))
        {
            foreach (var sql in Writes)
            {
                await using var command = s.Command(sql);
                command.FetchMode = mode;
                Assert.Equal(Whole(s, value), await s.Get(command.ExecuteScalar, () => command.ExecuteScalarAsync(s.Token)));

                await using var reader = await command.FirstRow(s);
                Assert.Equal(Whole(s, value), await reader.Field<object>(s, 0));
                await (await reader.Lob(s, 0)).AssertReads(value);
            }
        }
    }

    [Behaviour("chunks.returning.gone", Standard.LobDriver, "With a FetchMode, a value that DELETE … RETURNING has freed is gone, and one that another row shares is given.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task FreedValueIsGone(Scenario s)
    {
        var value = s.Sample(Medium);
        await foreach (var mode in EachWayToSetAFetchMode(s))
        {
            await s.Store(2, await s.Holding(value));
            Assert.Equal(Whole(s, value), await Delete(2, mode));
            await Expect.Error(LobErrorCode.ValueGone, () => Delete(1, mode));
            await s.AssertIds();
        }

        async Task<object> Delete(long id, LobFetchMode? mode)
        {
            await using var command = s.Command("delete from files where id = @a returning *", id);
            command.FetchMode = mode;
            await using var reader = await command.FirstRow(s);
            Assert.Equal(1, reader.RecordsAffected);
            return await reader.Field<object>(s, 2);
        }
    }

    [Behaviour("chunks.returning.converted", Standard.LobDriver, "RETURNING gives the value after another connection has converted or renamed the column.", On = Target.AllColumns, Given = Premise.Convertible)]
    public async Task ReturningFollowsAConversion(Scenario s)
    {
        var other = await s.ConnectAnother();
        await s.Holding("value");
        await s.Reconnect(new() { CommandFetchMode = LobFetchMode.Automatic });
        Assert.NotNull(await Returned("body"));

        using (s.Fixture.ActAsOwner(other))
            other.ChunkedLobs.ConvertToChunked("files", "body", null, s.Place.IsText);
        Assert.Equal(Whole(s, "value"), await Returned("body"));
        other.RunPlain("alter table files rename column body to content");
        Assert.Equal(Whole(s, "value"), await Returned("content"));

        async Task<object> Returned(string column)
        {
            await using var command = s.Command($"delete from files where id = 0; update files set name = 'b' returning {column}");
            await using var reader = await command.FirstRow(s);
            return await reader.Field<object>(s, 0);
        }
    }

    /// <summary>Gives the FetchMode for the command: its own, and then none on a connection that has one.</summary>
    private static async IAsyncEnumerable<LobFetchMode?> EachWayToSetAFetchMode(Scenario s)
    {
        yield return LobFetchMode.Lazy;
        await s.Reconnect(new() { CommandFetchMode = LobFetchMode.Automatic });
        yield return null;
    }

    private static object Whole(Scenario s, string value) => s.Place.IsText ? value : BlobSubject.Bytes(value);
}
