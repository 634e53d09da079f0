using System.Runtime.InteropServices;
using LobDriver.ProviderTests;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LobDriver.SqliteLibraryTests;

/// <summary>LobDriver on other SQLitePCLRaw providers. The tests are of one class, so that they run one at a time.</summary>
public sealed class LibraryTests
{
    private const int Version343 = 3_043_000;
    private const string NoLibrary = "no such library";

    private static readonly byte[] Value = [.. Enumerable.Range(0, 400_000).Select(i => (byte)(i % 251))];

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate nint SetUpdateHook(nint connection, nint callback, nint state);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task EachNewConnectionUsesTheCurrentLibrary(bool isAsync)
    {
        Action[] switches = [Libraries.UseBundled, Libraries.UseCiphers, () => Libraries.UseDynamic(NoLibrary), () => Libraries.UseDynamic("sqlite3mc"), Libraries.UseBundled];
        foreach (Action use in switches)
        {
            use();
            using LobConnection db = Open();
            await Exercise(db, isAsync);
        }
    }

    // Its structures differ enough from the bundled library's that a call into the wrong one ends the process.
    [Fact]
    public void AnOldLibraryCanFollowANewOne()
    {
        foreach (Action use in new Action[] { Libraries.UseBundled, UseOldLibrary, Libraries.UseBundled })
        {
            use();
            using LobConnection db = Open();
            db.Run("create table t (name text); insert into t values (?)", "a");
            Assert.Equal($"a {db.ServerVersion}", db.One<string>("select name || ' ' || sqlite_version() from t"));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ChunkedWritesLeaveTheLastRowIdAlone(bool isAsync)
    {
        Libraries.UseDynamic(NoLibrary);
        using LobConnection db = Open();
        db.Run("create table files (id integer primary key, body blob)");
        db.ChunkedLobs.ConvertToChunked("files", "body");

        // Some of these are also the rowid of a chunk.
        foreach (long id in new[] { 1, 700, 0, -5, 3, long.MaxValue })
        {
            db.Run("insert into files values (?, ?)", id, new MemoryStream(Value));
            Assert.Equal(id, db.One<long>("select last_insert_rowid()"));
            using Blob blob = db.One<Blob>("select body from files where id = ?", id);
            if (isAsync)
                await blob.AppendAsync(Value, Token);
            else
                blob.Append(Value);
            Assert.Equal(id, db.One<long>("select last_insert_rowid()"));
            Assert.Equal([.. Value, .. Value], blob.GetBytes(1, 3 * Value.Length));
        }

        Assert.True(db.ChunkedLobs.Verify().IsClean);
    }

    [Fact]
    public void AHookLostToNativeCodeIsNoticedWithoutDirectCalls()
    {
        Libraries.UseDynamic(NoLibrary);
        using LobConnection db = Open();
        db.Run("create table loose (body blob); insert into loose values (?)", Value);
        using Blob blob = db.One<Blob>("select body from loose");
        db.Run("insert into loose values (x'')");
        blob.Append([1]);

        nint library = NativeLibrary.Load("e_sqlite3", typeof(raw).Assembly, null);
        var setHook = Marshal.GetDelegateForFunctionPointer<SetUpdateHook>(NativeLibrary.GetExport(library, "sqlite3_update_hook"));
        setHook(db.Unwrap<SqliteConnection>().Handle!.DangerousGetHandle(), 0, 0);
        db.Run("delete from loose; insert into loose values (?)", Value);
        Assert.Equal(LobErrorCode.RowGone, Assert.Throws<LobDriverException>(() => blob.Append([2])).Code);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AnOldLibraryIsNamedAsTheCause(bool isAsync)
    {
        UseOldLibrary();
        using LobConnection db = Open();
        db.Run("create table files (id integer primary key, body blob); insert into files values (1, x'01')");
        Assert.Equal(1, db.One<int>("select id from files"));

        using PreparedStatement query = db.PrepareStatement("select body from files");
        NotSupportedException refusal = isAsync
            ? await Assert.ThrowsAsync<NotSupportedException>(() => query.ExecuteQueryAsync(Token))
            : Assert.Throws<NotSupportedException>(query.ExecuteQuery);
        Assert.Contains("3.43", refusal.Message, StringComparison.Ordinal);
        Assert.Contains(db.ServerVersion, refusal.Message, StringComparison.Ordinal);
        Assert.Equal(LobErrorCode.InvalidSql, Assert.Throws<LobDriverException>(() => db.Run("delete from missing")).Code);
    }

    [Theory]
    [InlineData("{fn week('2021-01-03')}", "53")]
    [InlineData("{fn week('2024-12-30 23:00:00')}", "1")]
    [InlineData("{fn timestampadd(SQL_TSI_MONTH, 1, '2024-01-31 10:00:00.5')}", "2024-02-29 10:00:00.5")]
    [InlineData("{fn timestampadd(SQL_TSI_YEAR, -1, '2024-02-29')}", "2023-02-28 00:00:00")]
    [InlineData("{fn timestampadd(SQL_TSI_DAY, 1, '2024-01-31 10:00:00')}", "2024-02-01 10:00:00")]
    [InlineData("{fn timestampdiff(SQL_TSI_SECOND, '2024-01-31 10:00:00.5', '2024-01-31 10:00:02.5')}", "2")]
    public void EscapesNeedNoRecentDateModifier(string escape, string expected)
    {
        UseOldLibrary();
        using LobConnection db = Open();
        Assert.Equal(expected, db.One<string>($"select {escape}"));
    }

    private static void UseOldLibrary()
    {
        bool isOld = Libraries.TryUseSystem() && raw.sqlite3_libversion_number() < Version343;
        Assert.SkipUnless(isOld, "The system has no libsqlite3.so.0 older than 3.43.");
    }

    private static LobConnection Open()
    {
        LobConnection db = new SqliteConnection("Data Source=:memory:").WithLobs();
        db.Open();
        return db;
    }

    private static async Task Exercise(LobConnection db, bool isAsync)
    {
        const int Rows = 600;
        db.Run("create table files (id integer primary key, name text, size real, body blob)");
        using PreparedStatement insert = db.PrepareStatement("insert into files values (?, ?, ?, ?)");
        for (int id = 1; id <= Rows; id++)
        {
            insert.SetInt32(1, id);
            insert.SetString(2, id == 1 ? "" : $"é\0{id}");
            insert.SetDouble(3, id / 2d);
            insert.SetBytes(4, []);
            insert.AddBatch();
        }

        Assert.Equal(Rows, (isAsync ? await insert.ExecuteBatchAsync(Token) : insert.ExecuteBatch()).Sum());
        Assert.Equal(2, db.Run("update files set body = ? where id < 3", new MemoryStream(Value)));

        using PreparedStatement query = db.PrepareStatement("select id, name, size, body from files");
        ResultSet rows = isAsync ? await query.ExecuteQueryAsync(Token) : query.ExecuteQuery();
        for (int id = 1; id <= Rows; id++)
        {
            Assert.True(rows.Next());
            Assert.Equal((id, id == 1 ? "" : $"é\0{id}", id / 2d), (rows.GetInt32(1), rows.GetString(2), rows.GetDouble(3)));
            Assert.Equal(id < 3 ? Value[^9..] : [], rows.GetBlob(4)!.GetBytes(Value.Length - 8, 100));
        }

        db.One<Blob>("select body from files where id = 2").SetBytes(1, [9]);
        Assert.Equal([9, .. Value[1..]], db.One<byte[]>("select body from files where id = 2"));
    }
}
