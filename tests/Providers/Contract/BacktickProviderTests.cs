using Microsoft.Data.Sqlite;

namespace LobDriver.ProviderTests;

/// <summary>The contract on a database that quotes with backticks and has no RETURNING.</summary>
public sealed class BacktickProviderTests : IDisposable
{
    private const string Files = "`my ``files`";
    private const string Insert = $"insert into {Files} (`file name`) values (?)";

    private readonly BacktickProvider _provider = new();
    private readonly LobConnection _db;

    public BacktickProviderTests()
    {
        _db = new LobConnection(new SqliteConnection("Data Source=:memory:"), _provider);
        _db.Open();
        _db.Run($"create table {Files} (id integer primary key autoincrement, `file name` text default 'new', body blob, done flag)");
        _db.Run($"insert into {Files} (id, `file name`, done) values (40, 'first', 1)");
    }

    public void Dispose() => _db.Dispose();

    [Fact]
    public void AnInsertGivesItsKeys()
    {
        using PreparedStatement insert = _db.PrepareStatement($"{Insert}, ('b')", returnGeneratedKeys: true);
        insert.SetString(1, "a");

        Assert.Equal(2, insert.ExecuteUpdate());
        Assert.Equal([41, 42], insert.GetGeneratedKeys().Select(row => row.GetInt32("id")));
        AssertOwnSpelling();
    }

    [Fact]
    public async Task ABatchGivesItsKeys()
    {
        await using PreparedStatement insert = _db.PrepareStatement(Insert, ["ID"]);
        foreach (string name in new[] { "a", "b", "c" })
        {
            insert.SetString(1, name);
            insert.AddBatch();
        }

        long[] counts = await insert.ExecuteBatchAsync(TestContext.Current.CancellationToken);
        Assert.Equal([1, 1, 1], counts);
        Assert.Equal([41, 42, 43], insert.GetGeneratedKeys().Select(row => row.GetInt32(1)));
        AssertOwnSpelling();
    }

    [Theory]
    [InlineData($"insert into {Files} (`file name`) values ('changed')", "file name")]
    [InlineData($"update {Files} set `file name` = 'changed'", "id")]
    public void OtherKeysAreRefusedBeforeAnythingChanges(string sql, string column)
    {
        using Statement statement = _db.CreateStatement();

        Assert.Contains("no RETURNING", Assert.Throws<NotSupportedException>(() => statement.ExecuteUpdate(sql, [column])).Message, StringComparison.Ordinal);
        Assert.Equal(0, _db.One<int>($"select count(*) from {Files} where `file name` = 'changed'"));
    }

    [Fact]
    public void ACursorInsertsUpdatesAndDeletes()
    {
        using Statement statement = _db.CreateStatement(ResultSetType.ScrollSensitive, ResultSetConcurrency.Updatable);
        ResultSet rows = statement.ExecuteQuery($"select * from {Files}");

        rows.MoveToInsertRow();
        rows.UpdateBinaryStream("body", new MemoryStream([1, 2]));
        rows.InsertRow();
        Assert.Equal((41, "new"), (rows.GetInt32("id"), rows.GetString("file name")));

        Assert.True(rows.Last());
        rows.UpdateString("file name", "second");
        rows.UpdateRow();
        Assert.True(rows.First());
        rows.DeleteRow();

        Assert.Equal("41 second 0102", _db.One<string>($"select group_concat(id || ' ' || `file name` || ' ' || hex(body)) from {Files}"));
        AssertOwnSpelling();
    }

    [Fact]
    public void ARefFindsItsRow()
    {
        Ref first = Ref.Parse("""{"ref":1,"schema":"main","table":"my `files","key":[{"column":"id","type":"integer","value":"40"}]}""");
        using ResultSet row = _db.Dereference(first)!;

        Assert.Equal("first", row.GetString("file name"));
        AssertOwnSpelling();
    }

    [Fact]
    public void AReaderChoosesItsValues() => Assert.Equal(true, _db.One<object>($"select done from {Files}"));

    private void AssertOwnSpelling() =>
        Assert.DoesNotContain(_provider.Sent, sql => sql.Contains('"', StringComparison.Ordinal) || sql.Contains("RETURNING", StringComparison.OrdinalIgnoreCase));
}
