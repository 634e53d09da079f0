using System.Data.Common;
using System.Text.RegularExpressions;
using LobDriver.TestServers;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace LobDriver.DocsTests;

// One class, so that its tests run one at a time: examples use the current directory.
public sealed partial class PageTests
{
    private const string Postgres = "PostgreSQL";
    private const string Sqlite = "SQLite";
    private const string Own = "its own";
    private const string ChunkServers = "CHUNK_SERVERS";

    private static readonly string Pages = Path.Combine(AppContext.BaseDirectory, "Pages");

    public static TheoryData<string, int, string> Examples { get; } =
    [
        .. from page in PageNames()
           from example in ExamplesOf(page).Index()
           from database in DatabasesOf(example.Item)
           select (page, example.Index, database),
    ];

    [Theory]
    [MemberData(nameof(Examples))]
    public async Task ExampleRuns(string page, int index, string database)
    {
        Assert.SkipWhen(database == Postgres && !PostgresServer.Shared.IsAvailable, PostgresServer.Shared.UnavailableReason);
        string code = ExamplesOf(page)[index];
        Func<LobConnection?, Task> run = ExampleCompiler.Compile(code);
        DirectoryInfo folder = Directory.CreateTempSubdirectory("lobdriver-docs-");
        Directory.SetCurrentDirectory(folder.FullName);
        try
        {
            using ScratchDatabase? scratch = database == Postgres ? PostgresServer.Shared.CreateDatabase() : null;
            using LobConnection? db = database == Sqlite ? new SqliteConnection("Data Source=example.db").WithLobs() : scratch is null ? null : new NpgsqlConnection(scratch.ConnectionString).WithLobs();
            db?.Open();
            using ScratchDatabase? chunkServer = code.Contains(ChunkServers, StringComparison.Ordinal) ? OfferChunkServer(db!) : null;

            // A role would outlive its database.
            using DbTransaction? undone = code.Contains("create role", StringComparison.Ordinal) ? db!.BeginTransaction() : null;
            await run(db);
        }
        finally
        {
            SqliteConnection.ClearAllPools();
            Directory.SetCurrentDirectory(AppContext.BaseDirectory);
            folder.Delete(recursive: true);
        }
    }

    [Fact]
    public void EveryErrorCodeIsExplained() => Assert.All(Enum.GetNames<LobErrorCode>(), code => Assert.Contains($"| `{code}` |", Read("errors.md"), StringComparison.Ordinal));

    [Fact]
    public void EveryLinkLeadsToItsPageAndHeading() => Assert.All(PageNames().SelectMany(page => PageLink().Matches(Read(page))), link =>
    {
        Assert.Contains(link.Groups[1].Value, PageNames());
        if (link.Groups[2].Success)
            Assert.Contains(link.Groups[2].Value, Read(link.Groups[1].Value).Split('\n').Where(line => line.StartsWith('#')).Select(AnchorOf));
    });

    [Fact]
    public void TheReadmeListsEveryPage() =>
        Assert.All(PageNames().Where(page => page != "README.md"), page => Assert.Contains($"(docs/{page})", Read("README.md"), StringComparison.Ordinal));

    private static ScratchDatabase OfferChunkServer(LobConnection db)
    {
        NpgsqlConnection connection = db.Unwrap<NpgsqlConnection>();
        using var port = new NpgsqlCommand("select inet_server_port()", connection);
        Assert.SkipUnless(connection.Port.Equals(port.ExecuteScalar()), "The server has another address for itself, as in a container.");
        ScratchDatabase server = PostgresServer.Shared.CreateDatabase();
        Environment.SetEnvironmentVariable(ChunkServers, server.ConnectionString);
        return server;
    }

    private static string[] PageNames() => [.. Directory.GetFiles(Pages).Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal)];

    private static string AnchorOf(string heading) => string.Concat(heading.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-').Where(c => c == '-' || char.IsLetterOrDigit(c)));

    private static string Read(string page) => File.ReadAllText(Path.Combine(Pages, page));

    private static string[] ExamplesOf(string page) => [.. CSharpFence().Matches(Read(page)).Select(match => match.Groups[1].Value)];

    private static string[] DatabasesOf(string code) =>
        ExampleCompiler.OpensItsOwnConnection(code) ? [Own]
        : code.StartsWith($"// {Postgres}", StringComparison.Ordinal) ? [Postgres]
        : code.StartsWith($"// {Sqlite}", StringComparison.Ordinal) ? [Sqlite]
        : [Sqlite, Postgres];

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CSharpFence();

    [GeneratedRegex(@"\]\((?:docs/)?([\w-]+\.md)(?:#([\w-]+))?")]
    private static partial Regex PageLink();
}
