using System.Text;

namespace LobDriver.Conformance;

/// <summary>Where a scenario's LOBs live.</summary>
/// <param name="Label">The name in reports.</param>
/// <param name="Storage">The column of the scenario's table, which temporary and file LOBs have too.</param>
/// <param name="Home">What keeps the value.</param>
/// <param name="FileEncoding">A text file's encoding. The file starts with its preamble, if it has one.</param>
internal sealed record Place(string Label, Storage Storage, Home Home = Home.Column, Encoding? FileEncoding = null)
{
    internal const string AnyLabel = "any";

    public bool IsText => Storage.IsText;

    public bool IsColumn => Home == Home.Column;

    public bool AllowsNul => !IsColumn || Storage.AllowsNul;

    internal static Place Named(ProviderFixture fixture, string label) =>
        All(fixture).FirstOrDefault(place => place.Label == label) ?? new(AnyLabel, fixture.Storages[0]);

    internal static IEnumerable<Place> Of(ProviderFixture fixture, Target target) =>
        target == Target.Provider || (target == Target.Once && fixture.RunsFileLobs) ? [Named(fixture, AnyLabel)] : All(fixture).Where(place => place.IsIn(target));

    private static IEnumerable<Place> All(ProviderFixture fixture)
    {
        var (binary, text) = (fixture.Storages[0], fixture.TextStorages[0]);
        Place[] files =
        [
            new("file", binary, Home.File),
            new("UTF-8 file", text, Home.File, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false)),
            new("marked UTF-8 file", text, Home.File, Encoding.UTF8),
            new("UTF-16 file", text, Home.File, new UnicodeEncoding(bigEndian: false, byteOrderMark: false)),
            new("marked UTF-16BE file", text, Home.File, Encoding.BigEndianUnicode),
        ];
        return
        [
            .. fixture.Storages.Concat(fixture.TextStorages).Select(storage => new Place(storage.Name, storage)),
            new("temporary", binary, Home.Temporary),
            new("temporary text", text, Home.Temporary),
            .. fixture.RunsFileLobs ? files : [],
        ];
    }

    private bool IsIn(Target target) => target switch
    {
        Target.Columns => !IsText && IsColumn,
        Target.AnyLob => !IsText && Home != Home.File,
        Target.Temporary => !IsText && Home == Home.Temporary,
        Target.TextColumns => IsText && IsColumn,
        Target.AllColumns => IsColumn,
        Target.Blobs => !IsText,
        Target.Clobs => IsText,
        Target.Files => Home == Home.File,
        _ => target == Target.BlobsAndClobs,
    };
}
