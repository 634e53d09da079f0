using System.Globalization;
using System.Text;

namespace LobDriver.Providers;

/// <summary>One lexed SQL statement, in which <c>?</c> is a parameter and <c>??</c> a question mark. It is immutable.</summary>
public sealed class SqlStatement
{
    private Tuple<string, string>? _native;

    private SqlStatement(SqlTokens tokens)
    {
        Tokens = tokens;
        Text = tokens.Text(0, tokens.Count);
        IsBlock = tokens.Syntax.ProceduralBlocks && ProceduralBlock.Starts(tokens);
        Effect = IsBlock ? SqlEffect.ChangesSchema : Classify(tokens);
        for (int i = 0; i < tokens.Count; i++)
        {
            if (!tokens.Is(i, SqlTokenKind.Parameter))
                continue;
            if (tokens.Is(i + 1, SqlTokenKind.Number) && tokens[i + 1].Start == tokens[i].End)
                HasNumberedParameter = true;
            ParameterCount++;
        }
    }

    /// <summary>The statement from its first token to its last, without the semicolon unless it is a block.</summary>
    public string Text { get; }

    /// <summary>The number of <c>?</c> placeholders.</summary>
    public int ParameterCount { get; }

    /// <summary>The most that the statement may do.</summary>
    public SqlEffect Effect { get; }

    /// <summary>Whether it is procedural code, as <see cref="SqlSyntax.ProceduralBlocks"/> allows.</summary>
    public bool IsBlock { get; }

    internal SqlTokens Tokens { get; }

    internal bool HasNumberedParameter { get; }

    /// <summary>Whether it changes data and has a RETURNING clause, which may be inside a WITH clause.</summary>
    internal bool HasReturning => Effect == SqlEffect.Changes && Enumerable.Range(0, Tokens.Count).Any(i => Tokens.Is(i, "returning"));

    /// <summary>The clauses of an INSERT, UPDATE or MERGE; else null. Threads that race to read them get equal results.</summary>
    internal WritingStatement? Writing => field ??= new WriteReader(Tokens).Read();

    /// <summary>Cuts a script into statements. The body of a trigger or routine stays whole.</summary>
    public static IReadOnlyList<SqlStatement> Parse(string sql, SqlSyntax syntax)
    {
        ArgumentNullException.ThrowIfNull(sql);
        ArgumentNullException.ThrowIfNull(syntax);
        List<SqlStatement> statements = [];
        List<SqlToken> tokens = [];
        var lexer = new SqlLexer(sql, syntax);
        bool inBody = false;
        while (lexer.TryRead(out SqlToken token))
        {
            if (syntax.ProceduralBlocks && !inBody && IsText(token, ";"))
                inBody = ProceduralBlock.Starts(new SqlTokens(sql, [.. tokens.Take(ProceduralBlock.LongestStart)], syntax));
            if (token.Depth == 0 && (IsText(token, ";") ? !inBody : syntax.ProceduralBlocks && ProceduralBlock.IsEnd(sql, token, tokens)))
            {
                EndStatement();
                continue;
            }

            if (!syntax.ProceduralBlocks && tokens.Count > 0 && token.Depth == 0 && IsText(tokens[0], "create"))
                inBody = inBody ? !EndsBody(token) : StartsBody(token);
            tokens.Add(token);
        }

        EndStatement();
        return statements;

        bool IsText(SqlToken token, string text) => Ascii.EqualsIgnoreCase(sql.AsSpan(token.Start..token.End), text);

        bool EndsBody(SqlToken token) => IsText(token, "end") && (IsText(tokens[^1], ";") || IsText(tokens[^1], "atomic"));

        bool StartsBody(SqlToken token) => IsText(tokens[^1], "begin")
            && Array.Exists(["atomic", "select", "insert", "update", "delete", "replace", "with", "values"], word => IsText(token, word))
            && (IsText(token, "atomic") || tokens.Take(3).Any(early => IsText(early, "trigger")));

        void EndStatement()
        {
            // A query that defines a function is a block up to its own semicolon, which it must not have.
            if (inBody && syntax.ProceduralBlocks && IsText(tokens[0], "with") && IsText(tokens[^1], ";"))
                tokens.RemoveAt(tokens.Count - 1);
            inBody = false;
            if (tokens.Count > 0)
                statements.Add(new SqlStatement(new SqlTokens(sql, [.. tokens], syntax)));
            tokens.Clear();
        }
    }

    /// <summary>Gives the text with placeholders numbered from 1 behind a prefix, such as <c>$1</c>.</summary>
    public string ToNative(string placeholderPrefix) =>
        (_native is { } known && known.Item1 == placeholderPrefix ? known : _native = Tuple.Create(placeholderPrefix, ToNative(number => placeholderPrefix + number.ToString(CultureInfo.InvariantCulture)))).Item2;

    /// <summary>Counts the tokens that could be this name.</summary>
    public int CountMentions(string name) => Tokens.CountMentions(0, Tokens.Count, name);

    /// <summary>Gives the text with each placeholder, numbered from 1, spelled as the function says.</summary>
    public string ToNative(Func<int, string> placeholder)
    {
        ArgumentNullException.ThrowIfNull(placeholder);
        var text = new StringBuilder(Text.Length + (4 * ParameterCount));
        int copied = Tokens[0].Start;
        for (int i = 0, number = 0; i < Tokens.Count; i++)
        {
            SqlToken token = Tokens[i];
            if (token.Kind is not (SqlTokenKind.Parameter or SqlTokenKind.EscapedQuestionMark))
                continue;
            text.Append(Tokens.Sql.AsSpan(copied..token.Start));
            copied = token.End;
            if (token.Kind == SqlTokenKind.EscapedQuestionMark)
            {
                text.Append('?');
                continue;
            }

            // A placeholder that touches a word would otherwise become part of it.
            if (Tokens.Is(i - 1, SqlTokenKind.Word) && Tokens[i - 1].End == token.Start)
                text.Append(' ');
            text.Append(placeholder(++number));
            if (Tokens.Is(i + 1, SqlTokenKind.Word) && Tokens[i + 1].Start == token.End)
                text.Append(' ');
        }

        return text.Append(Tokens.Sql.AsSpan(copied..Tokens[Tokens.Count - 1].End)).ToString();
    }

    private static SqlEffect Classify(SqlTokens tokens)
    {
        if (tokens.Is(0, "rollback", "abort"))
            return SqlEffect.RollsBack;
        if (tokens.Is(0, "commit", "end", "release") || (tokens.Is(0, "prepare") && tokens.Is(1, "transaction")))
            return SqlEffect.Commits;
        if (tokens.Is(0, "begin", "start", "savepoint"))
            return SqlEffect.Begins;
        if (!tokens.Is(0, "select", "values", "with", "table", "fetch", "show"))
            return tokens.Is(0, "insert", "update", "delete", "replace", "merge", "call") ? SqlEffect.Changes : SqlEffect.ChangesSchema;
        for (int i = 0; i < tokens.Count; i++)
        {
            if (tokens.Is(i, "into") || (tokens.Is(i, "update", "delete") && !tokens.Is(i - 1, "for", "key")))
                return SqlEffect.Changes;
        }

        return SqlEffect.Reads;
    }
}
