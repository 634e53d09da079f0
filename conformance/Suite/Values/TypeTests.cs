using System.Data;
using System.Xml.Linq;

namespace LobDriver.Conformance;

/// <summary>Every type on its way through setters, updaters and getters, whatever the culture and time zone.</summary>
public abstract class TypeTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("type.round-trip", Standard.Jdbc, "Each type's getter gives back what its setter or updater stored, from memory and from disk.", On = Target.Provider)]
    public async Task ValuesRoundTrip(Scenario s, [Cases(typeof(TypeCases))] string name)
    {
        s.Require(Capability.AllTypes);
        var type = TypeCases.All[name];
        await s.Reconnect(new LobOptions { SpillThreshold = KiB, SpillFolder = s.Folder });
        s.MakeHostile();
        s.Db.RunPlain($"create table typed (id {s.Dialect.Int64Type} primary key, v {type.SqlType(s.Dialect)})");
        object?[] values = [.. type.Values, null];
        using var insert = s.Db.PrepareStatement("insert into typed values (?, ?)");
        foreach (var (id, value) in values.Index())
        {
            insert.SetInt32(1, id);
            if (value is null)
                insert.SetNull(2);
            else
                type.Set(insert, 2, value);
            await insert.ExecuteUpdate(s);
        }

        using var live = await s.Query("select v from typed order by id");
        foreach (var value in values)
            await AssertShows(live, await live.Next(s), value);

        using var rows = await s.Edit($"select v, {Ballast} from typed order by id");
        await rows.AfterLast(s);
        foreach (var (index, value) in values.Index().Reverse())
        {
            await AssertShows(rows, await rows.Previous(s), value);
            var next = values[index] = type.Values[(index + 1) % type.Values.Length];
            type.Update(rows, "v", next);
            await AssertShows(rows, true, next);
            await rows.UpdateRow(s);
        }

        await rows.BeforeFirst(s);
        using var fresh = await s.Query("select v from typed order by id");
        foreach (var value in values)
        {
            await AssertShows(rows, await rows.Next(s), value);
            await AssertShows(fresh, await fresh.Next(s), value);
            rows.UpdateNull(1);
            await rows.UpdateRow(s);
            await AssertShows(rows, true, null);
        }

        async Task AssertShows(ResultSet result, bool moved, object? expected)
        {
            Assert.True(moved);
            var actual = type.Get(result, 1);
            Assert.Equal(expected is null, result.WasNull);
            Assert.Equal(Comparable(expected), Comparable(result.WasNull ? null : actual));
            Assert.Equal(Comparable(expected), Comparable(await result.GetObject(s, "V", type.ClrType)));
            if (type.ClrType == typeof(XDocument))
                Assert.Equal(Comparable(expected), Comparable(await s.Get(() => result.GetXml(1), () => result.GetXmlAsync(1, s.Token))));
            if (type.ClrType == typeof(string[]))
                Assert.Equal(expected, await s.Get(() => result.GetArray<string>(1), () => result.GetArrayAsync<string>(1, s.Token)));
        }
    }

    [Behaviour("type.keys", Standard.LobDriver, "A row can be updated whatever the type of its key.", On = Target.Provider)]
    public async Task AnyTypeServesAsKey(Scenario s)
    {
        s.Require(Capability.AllTypes);
        s.MakeHostile();
        foreach (var (name, type) in TypeCases.All.Where(entry => entry.Key != "xml" && (!entry.Value.ClrType.IsArray || entry.Key == "text array")))
        {
            s.Db.RunPlain("drop table if exists keyed");
            s.Db.RunPlain($"create table keyed (k {type.SqlType(s.Dialect)} not null primary key, name {s.Dialect.TextType})");
            using var rows = await s.Edit("select k, name from keyed");
            rows.MoveToInsertRow();
            type.Update(rows, 1, type.Values[0]);
            await rows.InsertRow(s);
            Assert.True(await rows.First(s), name);
            type.Update(rows, 1, type.Values[1]);
            await rows.UpdateRow(s);
            await rows.Rename(s, name);
            await s.AssertLines("select name from keyed", name);
        }
    }

    [Behaviour("type.conversions", Standard.Jdbc, "One table converts values; what overflows, would lose a part or has another form is an error naming the column.", On = Target.Provider)]
    public async Task ConversionsFollowTheTable(Scenario s, RowSource source)
    {
        s.Require(Capability.AllTypes);
        await s.Reconnect(new LobOptions { SpillThreshold = KiB, SpillFolder = s.Folder });
        s.MakeHostile();
        List<string> wrong = [];
        foreach (var (stored, results) in Conversions.In(s.Dialect))
        {
            using var query = s.Db.PrepareStatement($"select ? as probe, {(source == RowSource.Spilled ? Ballast : "1")} from (select 1 union all select 2) two", (ResultSetType)source);
            query.SetObject(1, stored);
            var rows = await query.ExecuteQuery(s);
            Assert.True(source == RowSource.Live ? await rows.Next(s) : await rows.Last(s) && await rows.First(s));
            foreach (var expected in results)
            {
                var target = expected as Type ?? expected.GetType();
                object? actual = null;
                var error = await Record.ExceptionAsync(async () => actual = await rows.GetObject(s, 1, target));
                var isRight = expected is Type
                    ? error is LobDriverException { Code: LobErrorCode.TypeMismatch } && error.Message.Contains($"'{s.Dialect.UnquotedName("probe")}') cannot be read as {target.Name}", StringComparison.Ordinal)
                    : System.Collections.StructuralComparisons.StructuralEqualityComparer.Equals(expected, actual);
                if (!isRight)
                    wrong.Add($"{stored.GetType().Name} {stored} as {target.Name} gave {actual ?? error?.Message}");
            }
        }

        Assert.True(wrong.Count == 0, string.Join('\n', wrong));
    }

    [Behaviour("type.wide-number", Standard.LobDriver, "A number too wide for decimal is read exactly as text, and does not spoil its row.", On = Target.Provider)]
    public async Task WideNumbersReadAsText(Scenario s)
    {
        s.Require(Capability.AllTypes);
        string[] numbers = ["123456789012345678901234567890123456789", "-0.00000000000000000000000000000000012", "1234567890.1234567890123456789012345"];
        s.Db.RunPlain($"create table wide (id integer primary key, amount {s.Dialect.WideDecimalType})");
        foreach (var (id, number) in numbers.Index())
            s.Db.RunPlain($"insert into wide values ({id}, '{number}')");
        using var rows = await s.Edit("select amount, id from wide order by id");
        foreach (var number in numbers)
        {
            Assert.True(await rows.Next(s));
            Assert.Contains($"'{s.Dialect.UnquotedName("amount")}'", (await Expect.Error(LobErrorCode.TypeMismatch, () => rows.Get<decimal>(s, 1))).Message, StringComparison.Ordinal);
            Assert.Equal((number, double.Parse(number, System.Globalization.CultureInfo.InvariantCulture)), (rows.GetString(1), rows.GetDouble(1)));
            await rows.Rename(s, number + "1", "amount");
            Assert.Equal(number + "1", rows.GetString(1));
        }
    }

    [Behaviour("type.time-zone", Standard.Jdbc, "Given a time zone, a moment is shown in it and a time without a zone is taken to be in it.", On = Target.Provider)]
    public async Task TimeZoneForm(Scenario s)
    {
        s.Require(Capability.AllTypes);
        s.MakeHostile();
        var (noon, offset) = (new DateTime(2024, 7, 1, 12, 0, 0), TimeSpan.FromMinutes(330));
        var zone = TimeZoneInfo.CreateCustomTimeZone("east", offset, null, null);
        using var rows = await s.QueryRow("select ?, ?", noon, new DateTimeOffset(noon, TimeSpan.FromHours(-1)));
        var (plain, zoned) = (rows.GetDateTimeOffset(1, zone), rows.GetDateTimeOffset(2, zone));
        Assert.Equal((noon, offset), (plain.DateTime, plain.Offset));
        Assert.Equal((noon.AddHours(6.5), offset), (zoned.DateTime, zoned.Offset));
        Assert.Equal(DateTimeKind.Utc, rows.GetDateTime(2).Kind);
    }

    [Behaviour("type.target", Standard.Jdbc, "An object with a target type is converted first, and a decimal is rounded to the scale.", On = Target.Provider)]
    public async Task TargetTypeConverts(Scenario s)
    {
        s.Require(Capability.AllTypes);
        s.MakeHostile();
        s.Db.RunPlain($"create table typed (amount {s.Dialect.WideDecimalType}, whole integer, due date, words {s.Dialect.TextType})");
        using var insert = s.Db.PrepareStatement("insert into typed values (?, ?, ?, ?)");
        insert.SetObject(1, 2.345, DbType.Decimal, 2);
        insert.SetObject(2, "-12", DbType.Int32);
        insert.SetObject(3, "2024-02-29", DbType.Date);
        insert.SetObject(4, -1.5m, DbType.String);
        await insert.ExecuteUpdate(s);
        Assert.Contains("parameter 2", Assert.Throws<LobDriverException>(() => insert.SetObject(2, 1.5, DbType.Int32)).Message, StringComparison.Ordinal);

        using var rows = await s.EditRow("select * from typed");
        Assert.Equal("2.35|-12|2024-02-29|-1.5", rows.Line());
        Assert.Contains($"'{s.Dialect.UnquotedName("whole")}'", Assert.Throws<LobDriverException>(() => rows.UpdateObject(2, 1L << 40, DbType.Int32)).Message, StringComparison.Ordinal);
        rows.UpdateObject(1, "-0.125", DbType.Decimal, 2);
        rows.UpdateObject(2, null, DbType.Int32);
        rows.UpdateObject(3, new DateTime(2025, 1, 2, 23, 0, 0), DbType.Date);
        rows.UpdateObject(4, true, DbType.String);
        await rows.UpdateRow(s);
        await s.AssertLines("select * from typed", "-0.13||2025-01-02|true");
    }

    [Behaviour("type.unsupported", Standard.LobDriver, "An object that has no SQL form is a type mismatch, and the transaction goes on.", On = Target.Provider)]
    public async Task UnknownObjectsAreRefused(Scenario s) => await s.Within(Scope.Transaction, async () =>
    {
        s.Require(Capability.AllTypes);
        await Expect.Error(LobErrorCode.TypeMismatch, () => s.Query("select ?", new Random(1)));
        await s.AssertIds();
    });

    [Behaviour("type.row-id", Standard.Jdbc, "A row id that was read finds its row.", On = Target.Provider)]
    public async Task RowIdFindsItsRow(Scenario s)
    {
        s.Fill(3);
        using var rows = await s.QueryRow($"select {s.Dialect.RowAddress} from files where id = 2");
        Assert.Equal("row 2", (await s.QueryRow($"select name from files where {s.Dialect.RowAddress} = ?", rows.GetRowId(1))).Line());
    }

    [Behaviour("type.own-copy", Standard.LobDriver, "Changing an array that a getter gave does not change the row.", On = Target.Provider)]
    public async Task GettersGiveCopies(Scenario s)
    {
        await s.Insert(1, [1, 2]);
        using var rows = await s.EditRow("select body, name from files");
        (await rows.GetBytes(s, 1))![0] = 9;
        Expect.Bytes([1, 2], await rows.GetBytes(s, 1));
        await rows.Rename(s, "no conflict");
    }

    /// <summary>A select-list item so long that each row is written to the spill when the next one comes.</summary>
    private static string Ballast => $"'{new string('x', 33_000)}' as ballast";

    // An XML node has no equality of its own, and its plain text form hides carriage returns.
    private static object? Comparable(object? value) => value is XDocument xml ? (xml.ToString(SaveOptions.DisableFormatting), xml.Root!.Value) : value;
}
