using System.Text;
using LobDriver.TestServers;
using Npgsql;

namespace LobDriver.Conformance.Runners;

/// <summary>Text that only SQLite can hold, and copies to another provider.</summary>
public sealed class SqliteTextTests : ConformanceTests<SqliteFixture>
{
    [Behaviour("sqlite.invalid-text", Standard.LobDriver, "Text that is not UTF-8 is refused with the offset, never repaired silently.", On = Target.TextColumns, Given = Premise.NoChunks)]
    public Task InvalidBytesAreRefused(Scenario s) => InvalidStoredText.AssertRefused(s, bytes => s.Execute("update files set body = cast(? as text)", bytes));

    [Behaviour("sqlite.bytes-as-text", Standard.LobDriver, "A text column that holds bytes is read as UTF-8, and a write makes it text.", On = Target.TextColumns)]
    public async Task BytesInATextColumnAreText(Scenario s)
    {
        await s.Store(1, Encoding.UTF8.GetBytes("é😀"));
        var clob = await s.Find();
        await clob.Write(1, "ñ");
        await s.AssertHolds(clob, "ñ😀");
    }

    [Behaviour("sqlite.copy-to-postgresql", Standard.LobDriver, "A copy and a comparison work between LOBs of two providers.", On = Target.AllColumns)]
    public async Task CopiesCrossProviders(Scenario s)
    {
        if (!PostgresServer.Shared.IsAvailable)
            Assert.Skip(PostgresServer.Shared.UnavailableReason);
        await using var db = new NpgsqlConnection(PostgresServer.Shared.ConnectionString).WithLobs();
        await db.Open(s);
        db.RunPlain($"create temporary table far (id int primary key, body {(s.Place.IsText ? "text" : "bytea")}); insert into far values (1, '<')");
        var value = s.Sample(Large);
        var (near, far) = (await s.Holding(value), (await s.Select("select body from far", db)).Single());
        await far.Append(near);
        Assert.Equal(0, await near.Compare(far, otherPosition: 2));
        await near.CopyFrom(far);
        await s.AssertHolds(near, "<" + value);
    }
}
