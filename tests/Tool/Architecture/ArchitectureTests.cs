using System.Reflection;
using System.Runtime.CompilerServices;

namespace LobDriver.ToolTests;

/// <summary>The tool references every library, so here all can be seen.</summary>
public sealed class ArchitectureTests
{
    private const string Core = "LobDriver.Abstractions LobDriver.Lob LobDriver";
    private const string Sqlite = "Microsoft.Data.Sqlite SQLitePCLRaw.core";

    private static readonly string[] Watched = ["LobDriver", "Npgsql", "Oracle", "Microsoft.Data.Sqlite", "SQLitePCL", "Microsoft.AspNetCore", "Spectre"];
    private static readonly string[] Libraries = [.. Core.Split(' '), "LobDriver.Sqlite", "LobDriver.PostgreSql", "LobDriver.Oracle", "LobDriver.Objects", "LobDriver.Ogre"];

    private static readonly Dictionary<string, string> LibraryOfProject = new()
    {
        ["src/Abstractions"] = "LobDriver.Abstractions",
        ["src/Lob"] = "LobDriver.Lob",
        ["src/Driver"] = "LobDriver",
        ["src/Providers/Sqlite"] = "LobDriver.Sqlite",
        ["src/Providers/PostgreSql"] = "LobDriver.PostgreSql",
        ["src/Providers/Oracle"] = "LobDriver.Oracle",
        ["src/Objects"] = "LobDriver.Objects",
        ["src/Ogre"] = "LobDriver.Ogre",
        ["src/Canvas"] = "LobDriver.Canvas",
        ["src/Cli"] = "LobDriver.Cli",
    };

    public static TheoryData<string> Projects => [.. LibraryOfProject.Keys];

    [Theory]
    [InlineData("LobDriver.Abstractions", "")]
    [InlineData("LobDriver.Lob", "LobDriver.Abstractions")]
    [InlineData("LobDriver", Core)]
    [InlineData("LobDriver.Sqlite", $"{Core} {Sqlite}")]
    [InlineData("LobDriver.PostgreSql", $"{Core} Npgsql")]
    [InlineData("LobDriver.Oracle", $"{Core} Oracle.ManagedDataAccess")]
    [InlineData("LobDriver.Objects", $"{Core} LobDriver.Sqlite {Sqlite}")]
    [InlineData("LobDriver.Ogre", $"{Core} LobDriver.Objects")]
    public void DependenciesPointOneWay(string library, string allowed) =>
        Assert.Empty(Assembly.Load(library).GetReferencedAssemblies().Select(used => used.Name!)
            .Where(name => Watched.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal))).Except(allowed.Split(' ')));

    [Fact]
    public void ProvidersSeeOnlyThePublicContract() =>
        Assert.Empty(Libraries.SelectMany(library => Assembly.Load(library).GetCustomAttributes<InternalsVisibleToAttribute>()).Select(friend => friend.AssemblyName)
            .Intersect(["LobDriver.Sqlite", "LobDriver.PostgreSql", "LobDriver.Oracle"]));

    [Fact]
    public void ClassesAreSealedUnlessProvidersExtendThem() =>
        Assert.Equal(
            ["ColumnInfo", "LobConnection", "ResultColumn", "SqlEscapes"],
            Libraries.SelectMany(library => Assembly.Load(library).GetExportedTypes())
                .Where(type => type is { IsClass: true, IsSealed: false, IsAbstract: false } && type.GetConstructors().Length > 0).Select(type => type.Name).Order(StringComparer.Ordinal));

    [Fact]
    public void OnlyTheCoreSeesItsOwnInternals() =>
        Assert.Equal(
            ["LobDriver"],
            Core.Split(' ').SelectMany(library => Assembly.Load(library).GetCustomAttributes<InternalsVisibleToAttribute>()).Select(friend => friend.AssemblyName).Distinct());

    [Theory]
    [MemberData(nameof(Projects))]
    public void AFolderUsesOnlyThoseThatThePageListsBelowIt(string project)
    {
        using CompiledProject compiled = Open(project);
        List<string> topDown = ArchitecturePage.FoldersOf(project);
        FolderUse[] uses = [.. compiled.UsesAcrossFolders()];

        Assert.Equal(topDown.Order(StringComparer.Ordinal), compiled.Folders.Order(StringComparer.Ordinal));
        Assert.NotEmpty(uses);
        Assert.Empty(uses.Where(use => topDown.IndexOf(use.From) > topDown.IndexOf(use.To)).Select(use => use.ToString()));
    }

    [Fact]
    public void TheDriverReachesChunksThroughOneSeam()
    {
        string[] engine = ["Upkeep", "Chunks", "ChunkFormat"];
        using CompiledProject driver = Open("src/Driver");
        IEnumerable<FolderUse> fromOutside = driver.UsesAcrossFolders().Where(use => !use.IsPublic && engine.Contains(use.To) && !engine.Contains(use.From));

        Assert.Equal(["FrozenLobs", "LobConnection"], fromOutside.Select(use => use.User).Distinct().Order(StringComparer.Ordinal));
    }

    [Theory]
    [InlineData("src/Abstractions")]
    [InlineData("src/Lob")]
    [InlineData("src/Driver", "KnownProviders")]
    public void TheCoreNamesNoDatabase(string project, params string[] exceptions)
    {
        string[] products = ["sqlite", "postgres", "npgsql", "oracle"];
        using CompiledProject compiled = Open(project);

        Assert.Equal(exceptions, compiled.TypesWithText(text => products.Any(product => text.Contains(product, StringComparison.OrdinalIgnoreCase))));
    }

    [Fact]
    public void EachNameOnThePageIsInTheCode()
    {
        HashSet<string> known = [];
        foreach (string project in LibraryOfProject.Keys)
        {
            using CompiledProject compiled = Open(project);
            known.UnionWith([.. compiled.Names, .. compiled.Folders, .. project.Split('/')]);
        }

        Assert.Empty(ArchitecturePage.CodeNames().Except(known));
    }

    private static CompiledProject Open(string project) => new(LibraryOfProject[project], project);
}
