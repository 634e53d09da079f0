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
}
