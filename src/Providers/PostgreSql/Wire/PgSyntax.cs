using LobDriver.Providers;

namespace LobDriver.PostgreSql;

internal static class PgSyntax
{
    public static SqlSyntax Rules { get; } = new()
    {
        DollarQuotes = true,
        DollarPlaceholders = true,
        EscapeStrings = true,
        NestedComments = true,
        CarriageReturnEndsComment = true,
        NameCase = NameCase.Lower,
        ReturningSeesOtherTables = true,
    };
}
