using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LobDriver.Conformance.Runners;

/// <summary>Proves that the set-up with a password is what it claims to be.</summary>
public sealed class SqliteEncryptionTests : ConformanceTests<SqliteFixture>
{
    private const string Secret = "a phrase that the file must not show";

    [Behaviour("sqlite.password", Standard.LobDriver, "With a password, no file of the database shows a value, and none opens without it.")]
    public async Task FilesAreEncrypted(Scenario s)
    {
        Assert.SkipUnless(SqliteSetup.IsEncrypted, "The databases have no password. Set LOBDRIVER_SETUP=sqlite3mc.");
        var value = Ascii(string.Concat(Enumerable.Repeat(Secret, Medium)));
        foreach (var table in new[] { Table.Files, s.CreateTable(TableShape.OtherSchema) })
        {
            await s.Insert(1, value, table);
            await (await s.Locate(1, table)).SetBytes(s, 1, value);
            await s.AssertStored(1, value, table);
        }

        var folder = Path.GetDirectoryName(s.Db.DataSource)!;
        await s.Db.Close(s);
        var files = Directory.GetFiles(folder);
        Assert.Equal(2, files.Length);
        foreach (var file in files)
        {
            var content = File.ReadAllBytes(file);
            Assert.True(content.Length > value.Length);
            Assert.Equal(-1, content.AsSpan().IndexOf(Ascii(Secret)));
            using var stranger = new SqliteConnection($"Data Source={file};Pooling=false").WithLobs();
            await stranger.Open(s);
            var refusal = Assert.Throws<SqliteException>(() => stranger.RunPlain("select * from files"));
            Assert.Equal(raw.SQLITE_NOTADB, refusal.SqliteErrorCode);
        }
    }
}
