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
        Assert.Equal((s.Storage.Chunks is null ? encoding : Encoding.Unicode).WebName, clob.Clob.Encoding.WebName);
    }

    [Behaviour("sqlite.encoding.chunks", Standard.LobDriver, "Chunked columns work in a UTF-16 database.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task ChunksWork(Scenario s)
    {
        await (await s.Holding(s.Sample(Large))).Append("end");
        s.Db.RunPlain("insert into files select 2, name, body from files; delete from files where id = 1");
        await s.ToInline();
        await s.ToChunked();
        await (await s.Select("select body from files union select body from files")).Single().AssertReads(s.Sample(Large) + "end");
    }

    private Task AssertStored(Scenario s, string text) => s.Storage.Chunks is null ? s.AssertStored(1, encoding.GetBytes(text)) : s.AssertRow(1, text);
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
