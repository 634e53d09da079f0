using System.Text;
using Microsoft.Data.Sqlite;

namespace LobDriver.ProviderTests;

/// <summary>A source that may be slow is read before the database's write lock is taken.</summary>
public sealed class SqliteUploadTests : SqliteTest
{
    private const int Length = 1_000_003;
    private const string Insert = "insert into files (id, body) values (1, ?)";
    private const string Secret = "top secret ";

    private static readonly byte[] Content = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(0, Length / 10).Select(i => $"{Secret}{i}")))[..Length];

    private static readonly Dictionary<string, Func<LobConnection, Stream, Task>> Uploads = new()
    {
        ["stream"] = (db, source) => Task.FromResult(db.Run(Insert, source)),
        ["async"] = (db, source) => db.Bind(Insert, source).ExecuteUpdateAsync(),
        ["returning"] = (db, source) => Task.FromResult(db.One<int>($"{Insert} returning id", source)),
        ["reader"] = (db, source) => Task.FromResult(db.Run(Insert, new StreamReader(source))),
        ["beside a chunked value"] = (db, source) => Task.FromResult(db.Run("insert into files values (1, ?, ?)", source, Content)),
        ["declared length"] = (db, source) =>
        {
            using PreparedStatement insert = db.PrepareStatement(Insert);
            insert.SetBinaryStream(1, source, Length);
            return Task.FromResult(insert.ExecuteUpdate());
        },
        ["batch"] = (db, source) =>
        {
            using PreparedStatement insert = db.Bind(Insert, source);
            insert.AddBatch();
            return Task.FromResult(insert.ExecuteBatch());
        },
        ["script"] = (db, source) =>
        {
            using LobCommand command = db.CreateCommand();
            command.CommandText = "delete from files; insert into files (id, body) values (1, @body)";
            command.Parameters.Add(new SqliteParameter("body", source));
            return Task.FromResult(command.ExecuteNonQuery());
        },
        ["cursor"] = (db, source) =>
        {
            using Statement statement = db.CreateStatement(ResultSetType.ForwardOnly, ResultSetConcurrency.Updatable);
            using ResultSet rows = statement.ExecuteQuery("select id, body from files");
            rows.MoveToInsertRow();
            rows.UpdateBinaryStream(2, source);
            rows.InsertRow();
            return Task.CompletedTask;
        },
    };

    public static TheoryData<string> Ways => [.. Uploads.Keys];

    private string SpillFolder => Path.GetDirectoryName(FilePath)!;

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task OthersWriteWhileTheSourceIsRead(string way)
    {
        CreateFiles();
        using SqliteConnection other = ConnectImpatiently();
        using var source = new WatchedStream(() => CanWrite(other));
        await Uploads[way](Db, source);

        Assert.Equal(0, source.BytesUnderLock);
        Assert.Equal(Content, Db.One<byte[]>("select body from files"));
        Assert.True(Db.ChunkedLobs.Verify().IsClean);
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(false, 500_000)]
    [InlineData(true, 500_000)]
    public void WhatPassesTheQuotaIsReadUnderTheLock(bool isText, int quota)
    {
        const int Slack = 128 << 10;
        CreateFiles(isText);
        using SqliteConnection other = ConnectImpatiently();
        using var source = new WatchedStream(() => CanWrite(other));
        Connect(new() { SpillThreshold = 0, SpillQuota = quota }).Run(Insert, isText ? new StreamReader(source) : source);

        Assert.InRange(source.BytesUnderLock, Length - quota - Slack, Length - quota);
        Assert.Equal(Content, Db.One<byte[]>("select body from files"));
    }

    [Fact]
    public void AnUploadNeedsNoSpillFolder()
    {
        CreateFiles();
        using var source = new WatchedStream(() => true);
        Connect(new() { SpillThreshold = 0, SpillFolder = Path.Join(SpillFolder, "missing") }).Run(Insert, source);
        Assert.Equal(Content, Db.One<byte[]>("select body from files"));
    }

    [Fact]
    public void ASourceAtHandIsNotCopied()
    {
        CreateFiles();
        string path = Path.Join(SpillFolder, "source");
        File.WriteAllBytes(path, Content);
        using FileStream file = File.OpenRead(path);
        using var text = new StreamReader(path);

        // A spill's file comes and goes, which shows in the time of its folder.
        string folder = Directory.CreateDirectory(Path.Join(SpillFolder, "spills")).FullName;
        Directory.SetLastWriteTimeUtc(folder, DateTime.UnixEpoch);
        LobConnection db = Connect(new() { SpillThreshold = 0, SpillFolder = folder });
        foreach (object source in (object[])[new MemoryStream(Content), file, text, new StringReader(Encoding.ASCII.GetString(Content))])
            db.Run("insert into files (body) values (?)", source);
        db.Run("insert into files (body) values (?)", db.One<Blob>("select body from files").GetBinaryStream());
        Assert.Equal(DateTime.UnixEpoch, Directory.GetLastWriteTimeUtc(folder));

        db.Run("insert into files (body) values (?)", new WatchedStream(() => true));
        Assert.NotEqual(DateTime.UnixEpoch, Directory.GetLastWriteTimeUtc(folder));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheSpillOfAnEncryptedColumnShowsNothing(bool isEncrypted)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux shows a file that has no name.");
        var options = new LobOptions { SpillThreshold = 0, SpillFolder = SpillFolder };
        if (isEncrypted)
            options.EncryptionKeys["key"] = Content[..32];
        LobConnection db = Connect(options);
        CreateFiles();
        db.ChunkedLobs.SetOptions("files", "body", new() { KeyId = isEncrypted ? "key" : null });

        byte[] spilled = [];
        using var source = new WatchedStream(() => true) { AtEnd = () => spilled = ReadOwnSpill() };
        db.Run(Insert, source);

        Assert.InRange(spilled.Length, Length / 2, 2 * Length);
        Assert.Equal(!isEncrypted, Encoding.Latin1.GetString(spilled).Contains(Secret, StringComparison.Ordinal));
        Assert.Equal(Content, db.One<byte[]>("select body from files"));
    }

    [Fact]
    public void AColumnConvertedDuringTheUploadGetsNoPointer()
    {
        CreateFiles();
        LobConnection other = Connect();
        using var source = new WatchedStream(() => true) { AtEnd = () => other.ChunkedLobs.ConvertToInline("files", "body") };
        Db.Run(Insert, source);
        Assert.Equal(Length, Db.One<int>("select length(body) from files"));
    }

    private static bool CanWrite(SqliteConnection connection)
    {
        int outcome = SQLitePCL.raw.sqlite3_exec(connection.Handle, "begin immediate; rollback");
        return outcome == SQLitePCL.raw.SQLITE_OK;
    }

    private SqliteConnection ConnectImpatiently()
    {
        var connection = new SqliteConnection($"Data Source={FilePath};Pooling=false");
        connection.Open();
        return connection;
    }

    private void CreateFiles(bool isText = false)
    {
        Db.Run("create table files (id integer primary key, preview blob)");
        if (isText)
            Db.ChunkedLobs.AddClobColumn("files", "body");
        else
            Db.ChunkedLobs.AddBlobColumn("files", "body");
    }

    // The file is locked against a second opening, so it is read through the descriptor that this process has.
    private byte[] ReadOwnSpill()
    {
        string prefix = Path.Join(SpillFolder, "lobdriver-");
        FileSystemInfo link = new DirectoryInfo("/proc/self/fd").GetFileSystemInfos().Single(entry => entry.LinkTarget?.StartsWith(prefix, StringComparison.Ordinal) == true);
        using var handle = new Microsoft.Win32.SafeHandles.SafeFileHandle(nint.Parse(link.Name, null), ownsHandle: false);
        byte[] bytes = new byte[RandomAccess.GetLength(handle)];
        return bytes[..RandomAccess.Read(handle, bytes, 0)];
    }

    /// <summary>Gives <see cref="Content"/> as a network would, and counts the bytes that it gave while others could not write.</summary>
    private sealed class WatchedStream(Func<bool> canOthersWrite) : MemoryStream(Content)
    {
        private const int MaxRead = 20_000;

        public Action? AtEnd { get; init; }

        public long BytesUnderLock { get; private set; }

        public override bool CanSeek => false;

        public override int Read(byte[] buffer, int offset, int count)
        {
            int given = base.Read(buffer, offset, Math.Min(count, MaxRead));
            if (!canOthersWrite())
                BytesUnderLock += given;
            if (given == 0)
                AtEnd?.Invoke();
            return given;
        }
    }
}
