using System.Data.Common;

namespace LobDriver.Conformance;

/// <summary>What the database refuses, and how that is reported.</summary>
public abstract class ErrorTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("error.invalid-sql", Standard.Jdbc, "Bad SQL is an InvalidSql error with the provider's exception inside, and the connection goes on.", On = Target.Provider)]
    public async Task BadSqlIsReported(Scenario s)
    {
        s.Require(Capability.ErrorCodes);
        foreach (var sql in new[] { "selec body from files", "select body from missing", "select missing, body from files", "select body from files where (", "select 'open from files" })
        {
            var error = await Expect.Error(LobErrorCode.InvalidSql, () => s.QueryRow(sql));
            Assert.IsAssignableFrom<DbException>(error.InnerException);
            Assert.StartsWith("42", error.SqlState, StringComparison.Ordinal);
            Assert.False(error.IsTransient);
        }

        await s.AssertIds();
    }

    [Behaviour("error.constraint", Standard.Jdbc, "A broken constraint is a ConstraintViolation whose message shows no value, and the row stays as it was.")]
    public async Task ConstraintIsReported(Scenario s)
    {
        s.Require(Capability.ErrorCodes);
        await s.Insert(987654321, Noise(Medium));
        var error = await Expect.Error(
            LobErrorCode.ConstraintViolation,
            () => s.Execute("insert into files (id, name, body) values (?, ?, ?)", 987654321, "secret", Noise(Large, 1)));
        Assert.StartsWith("23", error.SqlState, StringComparison.Ordinal);
        Assert.False(error.IsTransient);
        Assert.DoesNotContain("987654321", error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", error.Message, StringComparison.Ordinal);
        await s.AssertStored(987654321, Noise(Medium));
    }

    [Behaviour("error.ado-net", Standard.LobDriver, "An ordinary command throws the provider's own exception.", On = Target.Provider)]
    public async Task PlainCommandsKeepTheirErrors(Scenario s)
    {
        var error = await Assert.ThrowsAnyAsync<DbException>(() => s.Db.PlainScalar(s, "select id from missing"));
        Assert.IsNotType<LobDriverException>(error, exactMatch: false);
    }

    [Behaviour("error.transaction-kept", Standard.LobDriver, "After a failed statement the transaction is still the caller's, who can return to a savepoint and commit.")]
    public async Task FailureDoesNotEndTheTransaction(Scenario s)
    {
        using var transaction = await s.Begin();
        await s.Insert(1, Noise(Medium));
        await transaction.Save(s, "before");
        await Expect.Error(LobErrorCode.ConstraintViolation, () => s.Insert(1, Noise(Large, 1)));
        await transaction.Rollback(s, "before");
        await transaction.Commit(s);
        await s.AssertStored(1, Noise(Medium));
    }
}
