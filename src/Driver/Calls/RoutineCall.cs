using LobDriver.Providers;

namespace LobDriver.Calls;

/// <summary>A parsed <c>{call name(…)}</c>, <c>{? = call name(…)}</c> or <c>call name(…)</c>.</summary>
internal sealed record RoutineCall(SqlName Name, string NameSql, bool HasReturnValue, IReadOnlyList<CallArgument> Arguments)
{
    public static RoutineCall Parse(IReadOnlyList<SqlStatement> script)
    {
        SqlTokens tokens = script[0].Tokens;
        bool hasBraces = tokens.Is(0, '{') && tokens.Is(tokens.Count - 1, '}');
        (int at, int end) = hasBraces ? (1, tokens.Count - 1) : (0, tokens.Count);
        bool returns = tokens.Is(at, SqlTokenKind.Parameter) && tokens.Is(at + 1, '=');
        int nameStart = at + (returns ? 3 : 1);
        at = nameStart;
        bool startsAsCall = script.Count == 1 && tokens.Is(at - 1, "call");
        SqlName? routine = ReadName(tokens, ref at);
        bool endsAsCall = at >= end || (tokens.Is(at, '(') && tokens.SkipGroup(at) == end);
        if (!startsAsCall || routine is not { } name || !endsAsCall)
            throw new ArgumentException("A call is written {call name(?, ?)} or {? = call name(?, ?)}. Use PrepareStatement for other SQL.");

        List<CallArgument> arguments = [];
        int next = returns ? 1 : 0;
        foreach ((int start, int stop) in tokens.SplitAtCommas(at + 1, end - 1))
        {
            arguments.Add(CallArgument.Parse(tokens, start, stop, next));
            next += arguments[^1].Count;
        }

        return new RoutineCall(name, tokens.Text(nameStart, at), returns, arguments);
    }

    /// <summary>Gives back a script for a statement that is not callable, unless it holds a call escape.</summary>
    public static IReadOnlyList<SqlStatement> RefuseEscapes(IReadOnlyList<SqlStatement> script) =>
        script.Any(static statement => statement.Tokens.Is(0, '{') && (statement.Tokens.Is(1, "call") || statement.Tokens.Is(3, "call")))
            ? throw new ArgumentException("Only a CallableStatement can run {call …}. Pass this SQL to PrepareCall.")
            : script;

    private static SqlName? ReadName(SqlTokens tokens, ref int at) => tokens.ReadDottedName(ref at) switch
    {
        [string name] => new SqlName(null, name),
        [string schema, string name] => new SqlName(schema, name),
        [string schema, string package, string name] when tokens.Syntax.ProceduralBlocks => new SqlName(package, name) { Outer = schema },
        _ => null,
    };
}
