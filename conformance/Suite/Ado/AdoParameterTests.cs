using System.Data.Common;

namespace LobDriver.Conformance;

/// <summary>Large values as the parameters of ADO.NET commands.</summary>
public abstract class AdoParameterTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private const string Insert = "insert into files (id, name, body) values (@a, '@ ? :x $1', @b)";

    [Behaviour("ado.bind", Standard.LobDriver, "A stream, a reader, a LOB or an Empty marker is a parameter's value, named or positional, and stays that.", On = Target.AllColumns)]
    public async Task LargeValuesAreBound(Scenario s, Placement placement)
    {
        var value = s.Sample(Large);
        (object Given, string Stored)[] cases = [(Source(s, value), value), ((await s.Temporary(value)).Lob, value), (s.Place.IsText ? Clob.Empty : Blob.Empty, "")];
        foreach (var (id, (given, stored)) in cases.Index())
        {
            using var command = s.Command(placement, Insert, id, given);
            await s.Run(command.Prepare, () => command.PrepareAsync(s.Token));
            Assert.Equal(1, await command.NonQuery(s));
            Assert.Same(given, command.Parameters[1].Value);
            await s.AssertRow(id, stored);
        }

        Assert.Equal("@ ? :x $1", await s.Db.PlainScalar(s, "select name from files where id = 0"));
    }

    [Behaviour("ado.bind-twice", Standard.LobDriver, "A source that cannot be read again fills every place of its parameter, in every statement.", On = Target.AllColumns)]
    public async Task OneSourceFillsSeveralPlaces(Scenario s)
    {
        var value = s.Sample(Medium);
        using var command = s.Command("insert into files (id, name, body) values (1, 'a', @a); insert into files (id, name, body) values (2, 'b', @a)", Source(s, value));

        Assert.Equal(2, await command.NonQuery(s));

        await s.AssertRow(1, value);
        await s.AssertRow(2, value);
    }

    [Behaviour("ado.bind-size", Standard.LobDriver, "A parameter's size is the length to take from its stream.")]
    public async Task SizeIsTheLength(Scenario s)
    {
        using var command = s.Command(Insert, 1, new SourceStream(Noise(Medium)));
        command.Parameters[1].Size = Small;
        await command.NonQuery(s);
        await s.AssertStored(1, Noise(Medium)[..Small]);
    }

    [Behaviour("ado.bind-errors", Standard.LobDriver, "A command with a large value throws the provider's own exceptions, and stores nothing of a source that fails.")]
    public async Task ErrorsAreTheProviders(Scenario s)
    {
        await s.Insert(1, Ascii("old"));
        var plain = await Assert.ThrowsAnyAsync<DbException>(() => s.Command(Insert, 1, null).NonQuery(s));

        Assert.IsType(plain.GetType(), await Record.ExceptionAsync(() => s.Command(Insert, 1, new SourceStream(Noise(Large))).NonQuery(s)));
        await Expect.Error(LobErrorCode.SourceFailed, () => s.Command("update files set body = @a", SourceStream.FailingHalfway(Large, new IOException())).NonQuery(s));

        await s.AssertStored(1, Ascii("old"));
    }

    [Behaviour("ado.bind-results", Standard.LobDriver, "A command with a large value gives its results and its count.")]
    public async Task ResultsFollow(Scenario s)
    {
        s.Require(Capability.Locators);
        using var command = s.Command($"{Insert}; select id from files where id = @a; select name from files where id < 0", 7, new SourceStream(Noise(Medium)));
        var reader = await command.FirstRow(s);
        Assert.Equal((7, 0), (reader.GetInt32(0), reader.GetOrdinal("ID")));
        Assert.Throws<IndexOutOfRangeException>(() => reader.GetOrdinal("missing"));
        Assert.True(await reader.NextResult(s));
        Assert.False(reader.HasRows);
        Assert.False(await reader.NextResult(s));
        await reader.Dispose(s);
        Assert.Equal((1, true), (reader.RecordsAffected, reader.IsClosed));
    }

    [Behaviour("ado.bfile", Standard.LobDriver, "A Bfile is a parameter's value, and a reader gives it back.", On = Target.Provider)]
    public async Task BfileGoesBothWays(Scenario s)
    {
        var file = s.Db.GetBfile("docs", "a.txt");
        await s.Command("insert into files (id, name) values (1, @a)", file).NonQuery(s);
        await using var reader = await s.Command("select name from files").FirstRow(s);
        Assert.Equal(file, await reader.Field<Bfile>(s, 0));
    }

    private static object Source(Scenario s, string value) => s.Parameter(value) is var given && given is byte[] bytes ? new SourceStream(bytes) : given;
}
