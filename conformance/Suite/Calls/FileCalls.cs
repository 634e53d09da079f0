using System.Text;

namespace LobDriver.Conformance;

/// <summary>The calls of Bfiles and file LOBs in the scenario's I/O mode.</summary>
internal static class FileCalls
{
    /// <summary>The alias of the scenario's Bfile directory.</summary>
    public const string Alias = "MEDIA";

    /// <summary>Reconnects with a new, empty Bfile directory, and gives its path.</summary>
    public static async Task<string> UseBfiles(this Scenario s)
    {
        var folder = Directory.CreateDirectory(BfileFolder(s)).FullName;
        await s.Reconnect(new() { BfileDirectories = { [Alias] = folder } });
        return folder;
    }

    /// <summary>Writes a file into the directory of <see cref="UseBfiles"/>.</summary>
    public static Bfile BfileHolding(this Scenario s, byte[] content, string name = "file.dat")
    {
        var file = new FileInfo(Path.Combine(BfileFolder(s), name));
        file.Directory!.Create();
        File.WriteAllBytes(file.FullName, content);
        return s.Db.GetBfile(Alias, name);
    }

    public static Task<Bfile?> GetBfile(this ResultSet rows, Scenario s, int column) => s.Get(() => rows.GetBfile(column), () => rows.GetBfileAsync(column, s.Token));

    public static Task<bool> Exists(this Bfile file, Scenario s) => s.Get(file.Exists, () => file.ExistsAsync(s.Token));

    public static Task<long> GetLength(this Bfile file, Scenario s) => s.Get(file.GetLength, () => file.GetLengthAsync(s.Token));

    public static Task Open(this Bfile file, Scenario s) => s.Run(file.Open, () => file.OpenAsync(s.Token));

    public static Task Close(this Bfile file, Scenario s) => s.Run(file.Close, () => file.CloseAsync(s.Token));

    public static Task<byte[]> GetBytes(this Bfile file, Scenario s, long position, int length) =>
        s.Get(() => file.GetBytes(position, length), () => file.GetBytesAsync(position, length, s.Token));

    public static Task<int> Read(this Bfile file, Scenario s, long position, byte[] buffer) =>
        s.Get(() => file.Read(position, buffer), () => file.ReadAsync(position, buffer, s.Token));

    public static Task<Stream> GetBinaryStream(this Bfile file, Scenario s, long position = 1, long? length = null) =>
        s.Get(() => file.GetBinaryStream(position, length), () => file.GetBinaryStreamAsync(position, length, s.Token));

    public static Task<long> Position(this Bfile file, Scenario s, byte[] pattern, long start = 1, int occurrence = 1) =>
        s.Get(() => file.Position(pattern, start, occurrence), () => file.PositionAsync(pattern, start, occurrence, s.Token));

    public static Task<long> Position(this Bfile file, Scenario s, Bfile pattern, long start = 1, int occurrence = 1) =>
        s.Get(() => file.Position(pattern, start, occurrence), () => file.PositionAsync(pattern, start, occurrence, s.Token));

    public static Task<int> Compare(this Bfile file, Scenario s, Bfile other, long? length = null, long position = 1, long otherPosition = 1) =>
        s.Get(() => file.Compare(other, length, position, otherPosition), () => file.CompareAsync(other, length, position, otherPosition, s.Token));

    /// <summary>One valid call of each kind that needs the file's content.</summary>
    public static Func<Task>[] Reads(Scenario s, Bfile file) =>
    [
        () => file.GetLength(s),
        () => file.Open(s),
        () => file.GetBytes(s, 1, 1),
        () => file.GetBinaryStream(s),
        () => file.Position(s, [1]),
        () => file.Compare(s, file),
        () => s.Db.CreateBlob().LoadFromFile(s, file),
        () => s.Db.CreateClob().LoadFromFile(s, file),
        () => s.Get(() => LobArray.Read([new BfileRead(file, 1, new byte[1])]), () => LobArray.ReadAsync([new BfileRead(file, 1, new byte[1])], s.Token)),
    ];

    /// <summary>Opens a file as a Blob or a Clob, whichever the scenario is about.</summary>
    public static async Task<Subject> OpenFile(this Scenario s, string path, FileAccess access = FileAccess.ReadWrite, bool deleteOnDispose = false) => s.Place.IsText
        ? await s.OpenTextFile(path, s.Place.FileEncoding is { Preamble.IsEmpty: true } unmarked ? unmarked : null, access, deleteOnDispose)
        : new BlobSubject(s, await s.Get(() => FileLob.OpenBlob(path, access, deleteOnDispose), () => FileLob.OpenBlobAsync(path, access, deleteOnDispose, null, s.Token)));

    public static async Task<ClobSubject> OpenTextFile(this Scenario s, string path, Encoding? encoding = null, FileAccess access = FileAccess.ReadWrite, bool deleteOnDispose = false) =>
        new(s, await s.Get(() => FileLob.OpenClob(path, encoding, access, deleteOnDispose), () => FileLob.OpenClobAsync(path, encoding, access, deleteOnDispose, null, s.Token)));

    private static string BfileFolder(Scenario s) => Path.Combine(s.Folder, "media");
}
