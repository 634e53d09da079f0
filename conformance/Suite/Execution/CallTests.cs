using System.Data;
using static LobDriver.Conformance.Output;

namespace LobDriver.Conformance;

/// <summary>Calls of the functions that every database has.</summary>
public abstract class CallTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("call.return-value", Standard.Jdbc, "A function's value is parameter 1, and each execution renews it.", On = Target.Provider)]
    public async Task FunctionGivesItsValue(Scenario s)
    {
        using var call = await s.Call("{? = call replace(?, 'a', ?)}", Out, "banana", "o");
        Assert.Equal("bonono", call.GetString(1));
        Assert.False(call.WasNull);
        call.SetNull(2);
        Assert.False(await call.Execute(s));
        Assert.Null(call.GetString(1));
        Assert.True(call.WasNull);
        Assert.Equal(5, (await s.Call("{?=CALL abs(? - ?)}", Out, 2, 7)).GetInt16(1));
        Assert.Equal(new DateOnly(2024, 2, 29), (await s.Call("{? = call coalesce(?, ?)}", Out, null, new DateOnly(2024, 2, 29))).GetDateOnly(1));
        Assert.Equal("A", (await s.Call("{? = call trim({fn ucase(?)})}", Out, " a")).GetString(1));
        Assert.Equal(Large, (await s.Call("{? = call length(?)}", Out, new StringReader(new string('é', Large)))).GetInt32(1));
    }

    [Behaviour("call.as-query", Standard.Jdbc, "A function called without outputs gives a result set.", On = Target.Provider)]
    public async Task FunctionGivesARow(Scenario s)
    {
        using var call = s.Db.PrepareCall("{call upper(?)}").With("a");
        Assert.Equal(1, (await call.GetMetaData(s))!.ColumnCount);
        Assert.Equal(["A"], await (await call.ExecuteQuery(s)).AsText(s));
        Assert.True(await call.With("b").Execute(s));
        Assert.Equal(["B"], await call.GetResultSet().AsText(s));
        Assert.Equal(0, await call.ExecuteUpdate(s));
        Assert.Equal(0, call.UpdateCount);
    }

    [Behaviour("call.misuse", Standard.Jdbc, "Misuse of a call is refused, and the transaction goes on.", On = Target.Provider)]
    public async Task MisuseIsRefused(Scenario s)
    {
        s.Require(Capability.ErrorCodes);
        await s.Within(Scope.Transaction, async () =>
        {
            string[] malformed = ["select 1", "{call}", "{call abs(1)}; {call abs(2)}", "{call abs(1) + 1}"];
            foreach (var sql in malformed)
                Assert.Throws<ArgumentException>(() => s.Db.PrepareCall(sql));
            using var call = s.Db.PrepareCall("{? = call abs(?)}");
            Assert.Throws<ArgumentOutOfRangeException>(() => call.RegisterOutParameter(3));
            call.RegisterOutParameter(1, DbType.Int32);
            Assert.Throws<InvalidOperationException>(() => call.GetInt32(1));
            Assert.Contains("Parameter 2", (await Assert.ThrowsAsync<InvalidOperationException>(() => call.Execute(s))).Message, StringComparison.Ordinal);
            call.SetInt32(2, -1);
            await call.Execute(s);
            Assert.Throws<InvalidOperationException>(() => call.GetInt32(2));
            await Expect.Invalid(() => call.AddBatch(s));
            await Expect.Invalid(() => s.Call("{call abs(?)}", new Output(1)));
            await s.Insert(1, null);
        });
        await s.AssertIds(1);
        await Expect.Error(LobErrorCode.InvalidSql, () => s.Call("{? = call missing(?)}", Out, 1));
    }

    [Behaviour("call.elsewhere", Standard.LobDriver, "Any other statement refuses a call escape, and points to PrepareCall.", On = Target.Provider)]
    public async Task OnlyPrepareCallTakesTheEscape(Scenario s)
    {
        using var statement = s.Db.CreateStatement();
        foreach (var sql in new[] { "{call abs(1)}", "{? = call abs(1)}", "select 1; /* then */ { CALL abs(?) }" })
        {
            Exception[] refusals =
            [
                await Assert.ThrowsAsync<ArgumentException>(() => statement.Execute(s, sql)),
                Assert.Throws<ArgumentException>(() => statement.AddBatch(sql)),
                Assert.Throws<ArgumentException>(() => s.Db.PrepareStatement(sql)),
            ];
            Assert.All(refusals, refusal => Assert.Contains("PrepareCall", refusal.Message, StringComparison.Ordinal));
        }
    }
}
