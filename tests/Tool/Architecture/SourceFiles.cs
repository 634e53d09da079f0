using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using Mono.Cecil;
using TypeDefinition = Mono.Cecil.TypeDefinition;

namespace LobDriver.ToolTests;

/// <summary>Tells from a library's debug symbols which file declares a type.</summary>
internal sealed class SourceFiles(string symbolsPath) : IDisposable
{
    // The portable PDB record that names the files of a type without code, such as an enum.
    private static readonly Guid TypeDocuments = new("932E74BC-DBA9-4478-8D46-0F32A7BAB3D3");

    private readonly MetadataReaderProvider _provider = MetadataReaderProvider.FromPortablePdbStream(File.OpenRead(symbolsPath));

    private MetadataReader Symbols => _provider.GetMetadataReader();

    /// <summary>Null for a type that the compiler made up.</summary>
    public string? Of(TypeDefinition type)
    {
        IEnumerable<IMetadataTokenProvider> methods = TypeUses.WithNested(type).SelectMany(part => part.Methods);
        DocumentHandle document = methods.Select(DocumentOfMethod).Concat(ListedDocuments(type)).FirstOrDefault(found => !found.IsNil);
        return document.IsNil ? null : Symbols.GetString(Symbols.GetDocument(document).Name);
    }

    public void Dispose() => _provider.Dispose();

    private DocumentHandle DocumentOfMethod(IMetadataTokenProvider method) =>
        Symbols.GetMethodDebugInformation(MetadataTokens.MethodDefinitionHandle((int)method.MetadataToken.RID)).Document;

    private IEnumerable<DocumentHandle> ListedDocuments(TypeDefinition type) =>
        Symbols.GetCustomDebugInformation(MetadataTokens.TypeDefinitionHandle((int)type.MetadataToken.RID))
            .Select(Symbols.GetCustomDebugInformation)
            .Where(entry => Symbols.GetGuid(entry.Kind) == TypeDocuments)
            .Select(entry => MetadataTokens.DocumentHandle(Symbols.GetBlobReader(entry.Value).ReadCompressedInteger()));
}
