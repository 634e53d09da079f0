using System.Text;

namespace LobDriver.Conformance.Runners;

/// <summary>Databases whose encoding is UTF-16.</summary>
public abstract class SqliteEncodingTests<TFixture>(Encoding encoding) : ConformanceTests<TFixture>
    where TFixture : SqliteFixture, new()
{
    [Behaviour("sqlite.encoding", Standard.LobDriver, "Clobs work by position in a UTF-16 database, NULs included.", On = Target.TextColumns)]
    public Task TextWorks(Scenario s, LobFetchMode mode) => OtherEncoding.Exercise(s, mode, $"aé中\0{High}", text => AssertStored(s, text));

    [Behaviour("sqlite.encoding.marks", Standard.LobDriver, "In a UTF-16 database a leading U+FEFF or U+FFFE is a character, and half of a pair is refused.", On = Target.TextColumns)]
    public async Task MarksAreCharacters(Scenario s)
    {
        var clob = await s.Holding("\uFEFFa😀");
        await AssertStored(s, "\uFEFFa😀");
        await clob.Insert(1, "\uFFFE");
        await Expect.BadText("position 4", () => clob.Truncate(4));
        await AssertStored(s, "\uFFFE\uFEFFa😀");
        await (await s.Find()).AssertReads("\uFFFE\uFEFFa😀");
        await s.Execute("update files set body = ?", "\uFEFF\uFFFF\0");
        await AssertStored(s, "\uFEFF\uFFFF\0");
        Assert.Equal(encoding.WebName, clob.Clob.Encoding.WebName);
    }

    private Task AssertStored(Scenario s, string text) => s.AssertStored(1, encoding.GetBytes(text));
}

public sealed class SqliteUtf16Tests() : SqliteEncodingTests<SqliteUtf16Tests.Fixture>(Encoding.Unicode)
{
    public sealed class Fixture : SqliteFixture
    {
        protected override string DatabaseEncoding => "UTF-16le";
    }
}

public sealed class SqliteUtf16BigEndianTests() : SqliteEncodingTests<SqliteUtf16BigEndianTests.Fixture>(Encoding.BigEndianUnicode)
{
    public sealed class Fixture : SqliteFixture
    {
        protected override string DatabaseEncoding => "UTF-16be";
    }
}
