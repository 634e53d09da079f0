namespace LobDriver.Providers;

internal enum SqlTokenKind : byte
{
    Word,
    QuotedName,
    String,
    Number,
    Parameter,
    EscapedQuestionMark,
    Symbol,
}

/// <summary>A token. A bracket has the depth of what surrounds it.</summary>
internal readonly record struct SqlToken(SqlTokenKind Kind, int Start, int End, int Depth);
