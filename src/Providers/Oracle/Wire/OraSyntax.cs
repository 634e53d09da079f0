namespace LobDriver.Oracle;

internal static class OraSyntax
{
    public static SqlSyntax Rules { get; } = new()
    {
        ChosenQuotes = true,
        ColonPlaceholders = true,
        ProceduralBlocks = true,
        NameCase = NameCase.Upper,
        QualifiesJoinColumns = false,
        HasDefaultValues = false,
        OneRowTable = "DUAL",
    };
}
