using Mono.Cecil;

namespace LobDriver.ToolTests;

/// <summary>A library as it was compiled, with each type placed in its source folder by the debug symbols.</summary>
internal sealed class CompiledProject : IDisposable
{
    /// <summary>The name given to the files at the top of a project.</summary>
    public const string Root = ".";

    private readonly ModuleDefinition _module;
    private readonly Dictionary<string, string> _folderOfType = [];

    public CompiledProject(string library, string projectFolder)
    {
        string path = Path.Combine(AppContext.BaseDirectory, library + ".dll");
        _module = ModuleDefinition.ReadModule(path);
        using var files = new SourceFiles(Path.ChangeExtension(path, ".pdb"));
        foreach (TypeDefinition type in _module.Types)
        {
            string? file = files.Of(type);
            if (file is not null && FolderOf(file, projectFolder) is { } folder)
                _folderOfType[type.FullName] = folder;
        }
    }

    public IEnumerable<string> Folders => _folderOfType.Values.Distinct();

    /// <summary>The name of each type, alone and with each of its members.</summary>
    public IEnumerable<string> Names => _module.Types.Where(IsPlaced).SelectMany(NamesIn);

    /// <summary>Every use of a type by a type of another folder.</summary>
    public IEnumerable<FolderUse> UsesAcrossFolders() =>
        _module.Types.Where(IsPlaced)
            .SelectMany(user => TypeUses.Of(user).Where(IsPlaced).Select(used => Describe(user, used)))
            .Where(use => use.From != use.To)
            .Distinct();

    /// <summary>The types whose code holds a text that matches.</summary>
    public IEnumerable<string> TypesWithText(Func<string, bool> matches) =>
        _module.Types.Where(IsPlaced).Where(type => TypeUses.TextsOf(type).Any(matches)).Select(type => type.Name);

    public void Dispose() => _module.Dispose();

    private static IEnumerable<string> NamesIn(TypeDefinition type)
    {
        string name = type.Name.Split('`')[0];
        IEnumerable<IMemberDefinition> members = [.. type.Methods, .. type.Properties, .. type.Fields];
        return [name, .. members.Select(member => $"{name}.{member.Name}")];
    }

    /// <summary>Null for generated code, which lies outside the project's folder.</summary>
    private static string? FolderOf(string file, string projectFolder)
    {
        string marker = $"/{projectFolder}/";
        string path = file.Replace('\\', '/');
        int start = path.LastIndexOf(marker, StringComparison.Ordinal);
        if (start < 0)
            return null;
        string[] steps = path[(start + marker.Length)..].Split('/');
        return steps.Length == 1 ? Root : steps[0];
    }

    private bool IsPlaced(TypeReference type) => type.Scope == _module && _folderOfType.ContainsKey(type.FullName);

    private FolderUse Describe(TypeDefinition user, TypeReference used) =>
        new(_folderOfType[user.FullName], user.Name, _folderOfType[used.FullName], used.Name, used.Resolve().IsPublic);
}
