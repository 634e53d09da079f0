using System.Data;
using System.Net;
using static LobDriver.Conformance.Runners.PostgreSqlDirectFixture;

namespace LobDriver.Conformance.Runners;

/// <summary>Values of every type as text, in both directions.</summary>
public sealed class PostgreSqlTextTests : ConformanceTests<PostgreSqlDirectFixture>
{
    private const string BinaryRows = "select encode(record_send(samples), 'hex') from samples order by id";

    [Behaviour("postgresql.text.round-trip", Standard.Jdbc, "GetString gives text that the server reads back as the same value, under any settings, in arrays too.", On = Target.Provider)]
    public async Task TextReadsBackAsTheSameValue(Scenario s, [Cases(typeof(TypeSamples))] string type)
    {
        s.Db.RunPlain(TypeSamples.Definitions);
        await AssertRoundTrips(s, type);
    }

    [Behaviour("postgresql.text.loaded-types", Standard.LobDriver, "The same holds for a database's own types once Npgsql has loaded them.", On = Target.Provider)]
    public async Task LoadedTypesReadBack(Scenario s)
    {
        s.Db.RunPlain(TypeSamples.Definitions);
        s.Db.Unwrap<Npgsql.NpgsqlConnection>().ReloadTypes();
        foreach (var type in new[] { "mood", "feeling", "span", "reading", "hstore", "ltree", "citext" })
        {
            await AssertRoundTrips(s, type);
            s.Db.RunPlain("reset all; drop table samples");
        }
    }

    [Behaviour("postgresql.text.every-type", Standard.LobDriver, "The samples cover every built-in type that a column can take from text and send in binary.", On = Target.Provider)]
    public async Task SamplesCoverEveryBuiltInType(Scenario s)
    {
        s.Db.RunPlain(TypeSamples.Definitions);
        using var missing = await s.Query(
            """
            select typname from pg_type where oid < 10000 and typtype in ('b', 'r', 'm') and typarray <> 0 and typreceive <> 0 and oid <> all (?::regtype[])
            """,
            [TypeSamples.All.Keys.ToArray()]);
        Assert.Empty(await missing.AsText(s));
    }

    [Behaviour("postgresql.text.forms", Standard.LobDriver, "A value that .NET cannot hold exactly has PostgreSQL's own text, and keeps its typed getter.", On = Target.Provider)]
    public async Task TextHasTheUsualForm(Scenario s)
    {
        s.Db.RunPlain($"create type fresh as enum ('Monday'); {OddSettings}");
        using var row = await s.QueryRow("""
            select interval '25 hours', interval '1 day 1 hour', 'infinity'::date, date '0044-03-15 BC', 'b:2 a:1'::tsvector, array[1, null],
              tstzrange('2024-02-03 04:05:06.7+00', null), 'Monday'::fresh, 'pg_class'::regclass
            """);
        Assert.Equal(
            """25:00:00|1 day 01:00:00|infinity|0044-03-15 BC|'a':1 'b':2|{1,NULL}|["2024-02-03 04:05:06.7+00:00",)|Monday|1259""",
            string.Join('|', Enumerable.Range(1, 9).Select(column => row.GetString(column))));
        Assert.Equal((TimeSpan.FromHours(25), DateOnly.MaxValue), (row.GetTimeSpan(1), row.GetDateOnly(3)));
        Assert.Equal(("Monday", DayOfWeek.Monday), (await row.Get<object>(s, 8), await row.Get<DayOfWeek>(s, 8)));
        Assert.Equal("25:00:00", await row.GetObject(s, 1, typeof(string)));
    }

    [Behaviour("postgresql.text.money", Standard.LobDriver, "Money reads back under a currency with another decimal point, or with no decimals.", On = Target.Provider)]
    public async Task MoneyFollowsTheSessionsCurrency(Scenario s)
    {
        foreach (var (locale, text) in new[] { ("de_DE.utf8", "-1234,00"), ("ja_JP.utf8", "-1234") })
        {
            var isInstalled = await s.Db.PlainScalar(s, $"select true from pg_collation where collname = '{locale}'") is true;
            Assert.SkipUnless(isInstalled, $"The server has no locale {locale}.");
            s.Db.RunPlain($"set lc_monetary = '{locale}'");
            Assert.Equal([text], await s.QueryText("select (-1234)::money"));
            Assert.Equal(true, await s.Db.PlainScalar(s, $"select '{text}'::money = (-1234)::money"));
        }
    }

    [Behaviour("postgresql.inet-array", Standard.LobDriver, "The addresses of an inet array keep their netmasks.", On = Target.Provider)]
    public async Task InetArrayKeepsNetmasks(Scenario s)
    {
        using var row = await s.QueryRow("select '{10.0.0.1/24,NULL,10.0.0.2}'::inet[], '{10.0.0.2}'::inet[]");
        Expect.Items<string?>(["10.0.0.1/24", null, "10.0.0.2"], row.GetArray<string?>(1)!);
        Assert.Equal(new[] { IPAddress.Parse("10.0.0.2") }, await row.Get<object>(s, 2));
    }

    [Behaviour("postgresql.text.into-any-column", Standard.LobDriver, "Text and a typed NULL that are assigned to a column take its type, singly and in a batch.", On = Target.Provider)]
    public async Task TextTakesItsColumnsType(Scenario s, Scope scope)
    {
        s.Db.RunPlain("""
            create type fresh as enum ('new');
            create table typed (id int primary key, a jsonb, b json, c xml, d uuid, e inet, f fresh, g bytea, h oid);
            create view v as select * from typed
            """);
        string[] values = ["""{"a": "\n"}""", "[1,  2]", "<a/>", "00112233-4455-6677-8899-aabbccddeeff", "10.0.0.1/8", "new", @"\x41", "42"];
        const string Marks = "?, ?, ?, ?, ?, ?, ?, ?";
        await s.Within(scope, async () =>
        {
            await s.Execute($"insert into typed values (1, {Marks}), (2, {Marks})", [.. values, .. values]);
            await s.Execute($"insert into v select 3, {Marks} as last", values);
            using var insert = s.Db.PrepareStatement($"insert into typed values (?, {Marks})");
            await insert.AddBatch(s, [4, .. values]);
            for (var index = 2; index <= insert.ParameterCount; index++)
                insert.SetNull(index, DbType.String);
            await insert.AddBatch(s, 5);
            await insert.ExecuteBatch(s);
            await insert.With(6).ExecuteUpdate(s);
            await s.Execute($"update typed set (a, b, c, d, e, f, g, h) = row({Marks}) where id = 6", values);
        });

        var row = string.Join('|', values);
        const string Select = "select concat_ws('|', a, b, c, d, e, f, convert_from(g, 'UTF8'), convert_from(lo_get(h), 'UTF8')) from typed order by id";
        Assert.Equal([row, row, row, row, "", row], await s.QueryText(Select));
    }

    [Behaviour("postgresql.text.oid-number", Standard.LobDriver, "The number that GetString gives for a large object is never stored as its content.", On = Target.Provider)]
    public async Task OidIsNotTakenForContent(Scenario s)
    {
        s.Db.RunPlain("create table numbered (id int primary key, body oid); insert into numbered values (1, lo_from_bytea(0, 'old'))");
        using var row = await s.EditRow("select body from numbered");
        var number = await row.GetString(s, 1);

        var error = await Expect.Error(LobErrorCode.TypeMismatch, () => s.Execute("update numbered set body = ?", number));
        Assert.Contains("SetInt64", error.Message, StringComparison.Ordinal);
        await row.Rename(s, number!, "body");
        Assert.Equal("old"u8.ToArray(), await row.GetBytes(s, 1));
        await row.Rename(s, "new", "body");
        Assert.Equal("new"u8.ToArray(), await row.GetBytes(s, 1));
    }

    [Behaviour("postgresql.text.retyped-column", Standard.LobDriver, "Text is stored unchanged after another connection has changed its column's type.", On = Target.Provider)]
    public async Task TextFollowsAChangedColumn(Scenario s)
    {
        const string Text = """["\\"]""";
        s.Db.RunPlain("create table retyped (a jsonb)");
        var other = await s.ConnectAnother();
        using var insert = other.PrepareStatement("insert into retyped values (?)").With(Text);
        foreach (var (type, read) in new[] { ("jsonb", "a"), ("bytea", "a"), ("oid", "lo_get(a)"), ("text", "a"), ("jsonb", "a") })
        {
            s.Db.RunPlain($"truncate retyped; alter table retyped alter a type {type} using null");
            await insert.ExecuteUpdate(s);
            Assert.Equal([Text], await s.QueryText($"select {read} from retyped"));
        }
    }

    [Behaviour("postgresql.text.among-nulls", Standard.LobDriver, "Text keeps its bytes beside typed NULLs, and those keep their types.", On = Target.Provider)]
    public async Task TypedNullsDisturbNothing(Scenario s)
    {
        s.Db.RunPlain("create table filtered (id int, a bytea, b oid); insert into filtered values (1)");
        using var update = s.Db.PrepareStatement("update filtered set a = ?, b = coalesce(?, b) where ? is null").With(@"\x41", "12345");
        update.SetNull(3, DbType.Int32);
        await update.ExecuteUpdate(s);
        update.SetNull(2, DbType.String);
        await update.ExecuteUpdate(s);
        Assert.Equal([@"\x41|12345"], await s.QueryText("select a, lo_get(b) from filtered"));

        using var insert = s.Db.PrepareStatement("insert into filtered (id) select ? from filtered group by 1");
        insert.SetNull(1, DbType.Int32);
        Assert.Equal(1, await insert.ExecuteUpdate(s));
    }

    [Behaviour("postgresql.distant-years", Standard.LobDriver, "A timestamp beyond DateTime's years is refused, in an array too.", On = Target.Provider)]
    public async Task DistantYearsAreRefused(Scenario s)
    {
        using var row = await s.QueryRow("select last, array[last] from (values (timestamp '294276-12-31 23:59:59.999999')) v (last)");
        await Expect.Error(LobErrorCode.TypeMismatch, () => row.Get<DateTime>(s, 1));
        await Expect.Error(LobErrorCode.TypeMismatch, () => row.Get<DateTime[]>(s, 2));
    }

    private static async Task AssertRoundTrips(Scenario s, string type)
    {
        await CreateSamples(s, type);
        var before = await s.QueryText(BinaryRows);

        s.Db.RunPlain(OddSettings);
        List<(string?, string?)> texts = [];
        using (var rows = await s.Edit("select one, many from samples order by id"))
        {
            // Visiting the last row first sends the others through the spill.
            await rows.AfterLast(s);
            await rows.BeforeFirst(s);
            while (await rows.Next(s))
            {
                texts.Add((await rows.GetString(s, 1), await rows.GetString(s, 2)));
                rows.UpdateString(1, texts[^1].Item1);
                rows.UpdateString(2, texts[^1].Item2);
                await rows.UpdateRow(s);
            }
        }

        Assert.Equal(before, await s.QueryText(BinaryRows));

        // Text that is bound for an oid column is the content of a large object.
        var one = type == "oid" ? "?::oid" : "?";
        s.Db.RunPlain($"{OtherSettings}; truncate samples");
        foreach (var (id, (single, many)) in texts.Index())
            await s.Execute($"insert into samples values (?, {one}, ?)", id, single, many);
        Assert.Equal(before, await s.QueryText(BinaryRows));
    }

    private static async Task CreateSamples(Scenario s, string type)
    {
        var isArray = type.EndsWith("[]", StringComparison.Ordinal);
        s.Db.RunPlain($"create table samples (id int primary key, one {type}, many {type}{(isArray ? "" : "[]")})");
        foreach (var (id, value) in TypeSamples.All[type].Index())
        {
            using var insert = s.Db.PrepareStatement("insert into samples (id, one) values (?, ?)").With(id);
            insert.SetObject(2, value, DbType.Object);
            await insert.ExecuteUpdate(s);
        }

        if (!isArray)
            s.Db.RunPlain("update samples set many = array_append(array_append(array_append(many, one), null), one)");
    }
}
