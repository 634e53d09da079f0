using LobDriver.Providers;

namespace LobDriver.UnitTests;

public sealed class SqlWriteTests
{
    [Theory]
    [InlineData("insert into t(id, body) values (?, ?)", 1, "body")]
    [InlineData("insert or replace into main.t values (f(?, 1), ?)", 1, "body")]
    [InlineData("update t as x set id = ?, \"body\" = ? where length(body) > ?", 1, "body")]
    [InlineData("insert into t values (?, ?) on conflict (id) do update set body = excluded.body", 1, "body")]
    [InlineData("insert into t values (?, ?) on conflict do nothing returning id", 1, "body")]
    [InlineData("insert into t values (?, ?) on conflict (id) do update set id = 2", 1, null)]
    [InlineData("insert into t values (?, ?) on conflict (id) do update set body = excluded.body, id = length(excluded.body)", 1, null)]
    [InlineData("insert into t values (?, ?) on conflict (id) do update set body = excluded.body where body <> excluded.body", 1, null)]
    [InlineData("insert into t values (?, ?), (2, x'')", 1, null)]
    [InlineData("insert into t values (?, ?) returning *", 1, null)]
    [InlineData("insert into t values (?, ?) returning length(body)", 1, null)]
    [InlineData("insert into t select ?, ?", 1, null)]
    [InlineData("update t set body = ? || x'00'", 0, null)]
    [InlineData("update t set body = ?, body = x'00'", 0, null)]
    [InlineData("update t set body = ?, (id, body) = (1, x'00')", 0, null)]
    [InlineData("update t set id = 1 where body = ?", 0, null)]
    public void ATargetIsNamedOnlyWhereTheValueIsStoredUnseen(string sql, int parameter, string? expected) =>
        Assert.Equal(expected, SqlWrite.Parse(SqlStatement.Parse(sql, SqlStatementTests.Sqlite)[0])!.SoleTarget(parameter, ["id", "body"]));

    [Theory]
    [InlineData("insert into t values (1, ?), (2, null)", true)]
    [InlineData("update t set body = coalesce(?, body)", true)]
    [InlineData("insert into t values (1, keep(?))", false)]
    [InlineData("insert into t values (1, array[?])", false)]
    [InlineData("update t set number = ?::oid", false)]
    [InlineData("update t set number = cast(? as oid)", false)]
    public void AParameterIsConfinedUnlessSomethingElseTakesIt(string sql, bool expected) =>
        Assert.Equal(expected, SqlWrite.Parse(SqlStatement.Parse(sql, SqlStatementTests.Postgres)[0])!.IsConfined(0));
}
