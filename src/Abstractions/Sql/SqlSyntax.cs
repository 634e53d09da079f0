namespace LobDriver.Providers;

/// <summary>How a database's SQL differs from the standard in the ways that matter for reading it.</summary>
public sealed class SqlSyntax
{
    /// <summary>Whether <c>$tag$...$tag$</c> is a string.</summary>
    public bool DollarQuotes { get; init; }

    /// <summary>Whether <c>$1</c> is the database's own placeholder, and <c>?</c>, <c>@</c> and <c>:</c> are operators to it.</summary>
    public bool DollarPlaceholders { get; init; }

    /// <summary>Whether a backslash escapes the next character in <c>E'...'</c>.</summary>
    public bool EscapeStrings { get; init; }

    /// <summary>Whether <c>q'[...]'</c> is a string, with any character in place of the brackets.</summary>
    public bool ChosenQuotes { get; init; }

    /// <summary>Whether <c>:name</c>, in any letter case, is the database's only placeholder, and <c>#</c> may be part of a name.</summary>
    public bool ColonPlaceholders { get; init; }

    /// <summary>Whether a block or a routine's definition holds semicolons, and runs to the end of the text or to a line with nothing but a slash.</summary>
    public bool ProceduralBlocks { get; init; }

    /// <summary>Whether block comments nest.</summary>
    public bool NestedComments { get; init; }

    /// <summary>Whether a carriage return ends a line comment, as a line feed does.</summary>
    public bool CarriageReturnEndsComment { get; init; }

    /// <summary>Whether <c>[name]</c> and <c>`name`</c> are quoted names.</summary>
    public bool BracketNames { get; init; }

    /// <summary>Whether <c>`name`</c> is a quoted name, and the form in which the driver writes names.</summary>
    public bool BacktickNames { get; init; }

    /// <summary>Whether <c>"text"</c> is a string rather than a name.</summary>
    public bool DoubleQuotedStrings { get; init; }

    /// <summary>Whether a backslash escapes the next character in every string.</summary>
    public bool BackslashEscapes { get; init; }

    /// <summary>Whether <c>#</c> starts a line comment, and <c>--</c> does so only before white space.</summary>
    public bool HashComments { get; init; }

    /// <summary>How names compare.</summary>
    public NameCase NameCase { get; init; }

    /// <summary>Whether <c>*</c> lists the columns of a USING or NATURAL join first, rather than in the left table's places.</summary>
    public bool JoinColumnsFirst { get; init; } = true;

    /// <summary>Whether a column that a USING or NATURAL join merges may be qualified by its table.</summary>
    public bool QualifiesJoinColumns { get; init; } = true;

    /// <summary>Whether INSERT takes DEFAULT VALUES.</summary>
    public bool HasDefaultValues { get; init; } = true;

    /// <summary>The table that a SELECT names when it reads none; null if it needs no FROM clause.</summary>
    public string? OneRowTable { get; init; }

    /// <summary>Whether INSERT and UPDATE take a RETURNING clause.</summary>
    public bool HasReturning { get; init; } = true;

    /// <summary>Whether the RETURNING clause of an UPDATE can name the tables in its FROM clause, so that its columns need a qualifier.</summary>
    public bool ReturningSeesOtherTables { get; init; }

    /// <summary>Whether an INSERT that names no columns has no place for those that are generated.</summary>
    public bool InsertSkipsGeneratedColumns { get; init; }

    /// <summary>Whether the grammar has SQLite's liberties, such as keywords that serve as names. Its brackets give it away.</summary>
    internal bool IsLenient => BracketNames;

    /// <summary>Quotes a name as standard SQL does, so that it stays a name whatever it holds.</summary>
    public static string Quote(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }

    /// <summary>Quotes a name as this database does.</summary>
    public string QuoteName(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return BacktickNames ? $"`{name.Replace("`", "``", StringComparison.Ordinal)}`" : Quote(name);
    }

    /// <summary>Quotes each part of a name as this database does.</summary>
    public string QuoteName(SqlName name) => string.Join('.', name.Parts.Select(QuoteName));

    /// <summary>Whether two names, each as the catalog would spell it, are the same.</summary>
    public bool SameName(string left, string right) =>
        NameCase == NameCase.Insensitive
            ? left.Length == right.Length && FoldAscii(left, upper: false) == FoldAscii(right, upper: false)
            : left == right;

    /// <summary>A key that is equal for names that are the same.</summary>
    internal string KeyOf(string name) => NameCase == NameCase.Insensitive ? FoldAscii(name, upper: false) : name;

    internal string Fold(string unquoted) => NameCase == NameCase.Insensitive ? unquoted : FoldAscii(unquoted, NameCase == NameCase.Upper);

    // The databases fold ASCII letters only.
    private static string FoldAscii(string name, bool upper) => string.Create(name.Length, (name, upper), static (folded, state) =>
    {
        for (int i = 0; i < folded.Length; i++)
        {
            char c = state.name[i];
            folded[i] = !char.IsAscii(c) ? c : state.upper ? char.ToUpperInvariant(c) : char.ToLowerInvariant(c);
        }
    });
}
