using LobDriver.Providers;

namespace LobDriver.Sqlite;

internal static class SqliteSyntax
{
    public static SqlSyntax Rules { get; } = new() { BracketNames = true, NameCase = NameCase.Insensitive, JoinColumnsFirst = false, InsertSkipsGeneratedColumns = true };
}
