using System.Data;
using static LobDriver.Conformance.Output;

namespace LobDriver.Conformance.Runners;

/// <summary>How the arguments of a call find the parameters of a stored function or procedure.</summary>
public sealed class PostgreSqlRoutineTests : ConformanceTests<PostgreSqlFixture>
{
    private static readonly string[] Kinds = ["function", "procedure"];

    [Behaviour("postgresql.call.modes", Standard.Jdbc, "Functions and procedures take IN, OUT and INOUT parameters in any order.", On = Target.Provider)]
    public async Task AllModesWork(Scenario s, Scope scope)
    {
        await s.Within(scope, async () =>
        {
            foreach (var kind in Kinds)
            {
                s.Db.RunPlain($"create {kind} \"A {kind}\"(out label text, a int, inout total bigint, day date, out next date) language sql as 'select ''#'' || a, total + a, day + 1'");
                using var call = await s.Call($"{{call public.\"A {kind}\"(?, ?, ?, ?, ?)}}", Out, 2, new Output(40), "2024-02-28", Out);
                Assert.Equal(("#2", 42, new DateOnly(2024, 2, 29)), (call.GetString(1), call.GetInt64(3), call.GetDateOnly(5)));
                call.SetNull(2);
                Assert.Equal(0, await call.ExecuteUpdate(s));
                Assert.Equal((0, true), (call.GetInt64(3), call.WasNull));
            }
        });
    }

    [Behaviour("postgresql.call.left-out", Standard.Jdbc, "Defaults and a function's OUT parameters may be left out, and each output still reaches its own parameter.", On = Target.Provider)]
    public async Task ArgumentsMayBeLeftOut(Scenario s)
    {
        s.Db.RunPlain("""
            create function plus(a int, b int default 10, out r int) language sql as 'select a + b';
            create function twice(out label text, inout n int) language sql as 'select ''label'', n * 2';
            create function next(inout n int) language sql as 'select n + 1';
            create function total(variadic n int[], out r int) language sql as 'select sum(x) from unnest(n) x';
            create procedure swap(inout a int default 1, inout b int default 2) language sql as 'select b, a'
            """);
        Assert.Equal(3, (await s.Call("{call plus(?, ?, ?)}", 1, 2, Out)).GetInt32(3));
        Assert.Equal(3, (await s.Call("{call plus(?, ?, ?)}", 1, 2, new Output(99))).GetInt32(3));
        Assert.Equal(11, (await s.Call("{call plus(?, ?)}", 1, Out)).GetInt32(2));
        Assert.Equal(11, (await s.Call("{? = call plus(?)}", Out, 1)).GetInt32(1));
        Assert.Equal(8, (await s.Call("{call twice(?)}", new Output(4))).GetInt32(1));
        Assert.Equal(5, (await s.Call("{? = call next(?)}", Out, 4)).GetInt32(1));
        Assert.Equal(3, (await s.Call("{? = call total(?, ?)}", Out, 1, 2)).GetInt32(1));
        Assert.Equal(6, (await s.Call("{call total(?, ?, ?, ?)}", 1, 2, 3, Out)).GetInt32(4));
        Assert.Equal(2, (await s.Call("call swap(?)", new Output(7))).GetInt32(1));
        Assert.Equal(9, (await s.Call("{call swap(9, ?::int)}", Out)).GetInt32(1));
    }

    [Behaviour("postgresql.call.named", Standard.LobDriver, "Arguments may be named, in any order.", On = Target.Provider)]
    public async Task NamedArgumentsWork(Scenario s)
    {
        foreach (var kind in Kinds)
        {
            s.Db.RunPlain($"create {kind} a_{kind}(out q int, out r int, a int, b int default 2) language sql as 'select a / b, a % b'");
            using var call = await s.Call($"{{call a_{kind}(a => ?, R => ?, q := ?)}}", 7, Out, Out);
            Assert.Equal((1, 3), (call.GetInt32(2), call.GetInt32(3)));
        }
    }

    [Behaviour("postgresql.call.overloads", Standard.Jdbc, "The number, types and modes of the arguments choose among overloads.", On = Target.Provider)]
    public async Task OverloadsAreTold(Scenario s)
    {
        s.Db.RunPlain("""
            create function f() returns text return 'none';
            create function f(int) returns text return 'int';
            create function f(text) returns text return 'text';
            create function f(int, int) returns text return 'two';
            create function f(bool, out r text) return 'out';
            create procedure f(uuid, out r text) language sql as 'select ''procedure''';
            create procedure p(out r int) language sql as 'select 1';
            create procedure p(a date, out r text) language sql as 'select ''date''';
            create procedure p(out r int, a int) language sql as 'select a'
            """);
        Assert.Equal("none", (await s.Call("{? = call f}", Out)).GetString(1));
        Assert.Equal("two", (await s.Call("{? = call f(?, ?)}", Out, 1, 2)).GetString(1));
        Assert.Equal("out", (await s.Call("{call f(?, ?)}", true, Out)).GetString(2));
        Assert.Equal("procedure", (await s.Call("{call f(?, ?)}", Guid.Empty, Out)).GetString(2));
        Assert.Equal("date", (await s.Call("{call p(?, ?)}", DateOnly.MinValue, Out)).GetString(2));
        Assert.Equal(5, (await s.Call("{call p(?, ?)}", Out, 5)).GetInt32(1));
        using var call = await s.Call("{? = call f(?)}", Out, 1);
        Assert.Equal("int", call.GetString(1));
        call.SetString(2, "1");
        await call.Execute(s);
        Assert.Equal("text", call.GetString(1));
    }

    [Behaviour("postgresql.call.text", Standard.LobDriver, "Text takes the type of its parameter, and stays text for one that takes any type.", On = Target.Provider)]
    public async Task TextFitsItsParameter(Scenario s)
    {
        Assert.Equal("array", (await s.Call("{? = call jsonb_typeof(?)}", Out, "[1]")).GetString(1));
        Assert.Equal("\"a\"", (await s.Call("{? = call to_json(?)}", Out, "a")).GetString(1));
        Assert.Equal("a-1-b", (await s.Call("{? = call format(?, ?, ?, ?)}", Out, "%s-%s-%s", "a", 1, "b")).GetString(1));
    }

    [Behaviour("postgresql.call.describe", Standard.Jdbc, "A call's parameters have the types and modes that the routine declares.", On = Target.Provider)]
    public async Task CallsAreDescribed(Scenario s)
    {
        s.Db.RunPlain("create procedure p(a int, out b text, inout c date) language sql as 'select ''b'', c'; create function f(uuid) returns bigint return 1");
        Assert.Equal([(DbType.Int32, ParameterDirection.Input), (DbType.String, ParameterDirection.Output), (DbType.Date, ParameterDirection.InputOutput)], await Describe("{call p(?, ?, ?)}"));
        Assert.Equal([(DbType.Int64, ParameterDirection.ReturnValue), (DbType.Guid, ParameterDirection.Input)], await Describe("{? = call f(?)}"));
        Assert.Null(await s.Db.PrepareCall("{call p(?, ?, ?)}").GetMetaData(s));
        Assert.Equal(DbType.Date, (await s.Db.PrepareStatement("call p(?, null, ?)").GetParameterMetaData(s)).GetParameterType(2).DbType);

        async Task<IEnumerable<(DbType, ParameterDirection)>> Describe(string sql)
        {
            var parameters = await s.Db.PrepareCall(sql).GetParameterMetaData(s);
            return Enumerable.Range(1, parameters.ParameterCount).Select(index => (parameters.GetParameterType(index).DbType, parameters.GetParameterMode(index)));
        }
    }

    [Behaviour("postgresql.call.missing", Standard.Jdbc, "A routine that is missing or called wrongly is an error, and the same statement works once it exists.", On = Target.Provider)]
    public async Task MissingRoutineIsReported(Scenario s)
    {
        using var call = s.Db.PrepareCall("{call p(?)}");
        call.RegisterOutParameter(1);
        await Expect.Error(LobErrorCode.InvalidSql, () => call.Execute(s));
        s.Db.RunPlain("create procedure p(out r int) language sql as 'select 1'");
        await call.Execute(s);
        Assert.Equal(1, call.GetInt32(1));
        await Expect.Invalid(() => s.Call("{? = call p(?)}", Out, Out));
        await Expect.Error(LobErrorCode.InvalidSql, () => s.Call("{call p(?, ?)}", 1, 2));
    }
}
