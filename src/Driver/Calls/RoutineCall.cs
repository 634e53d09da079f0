using System.Data;
using LobDriver.Providers;

namespace LobDriver.Calls;

/// <summary>SQL for a call, and where its values come from and go.</summary>
/// <param name="Sql">The statement.</param>
/// <param name="Inputs">For each of its placeholders, the caller's 0-based parameter.</param>
/// <param name="Outputs">For each column of its one row, the caller's 0-based parameter, or -1.</param>
internal sealed record BoundCall(string Sql, int[] Inputs, int[] Outputs);

/// <summary>A parsed <c>{call name(…)}</c>, <c>{? = call name(…)}</c> or <c>call name(…)</c>.</summary>
internal sealed class RoutineCall
{
    private readonly List<Argument> _arguments = [];
    private readonly string _name;

    private RoutineCall(SqlName name, string nameSql, bool hasReturnValue)
    {
        Name = name;
        _name = nameSql;
        HasReturnValue = hasReturnValue;
    }

    public SqlName Name { get; }

    public bool HasReturnValue { get; }

    public int ArgumentCount => _arguments.Count;

    public static RoutineCall Parse(IReadOnlyList<SqlStatement> script)
    {
        SqlTokens tokens = script[0].Tokens;
        bool hasBraces = tokens.Is(0, '{') && tokens.Is(tokens.Count - 1, '}');
        (int at, int end) = hasBraces ? (1, tokens.Count - 1) : (0, tokens.Count);
        bool returns = tokens.Is(at, SqlTokenKind.Parameter) && tokens.Is(at + 1, '=');
        int nameStart = at += returns ? 3 : 1;
        if (script.Count > 1 || !tokens.Is(at - 1, "call") || tokens.ReadTableName(ref at) is not { } name || (at < end && (!tokens.Is(at, '(') || tokens.SkipGroup(at) != end)))
            throw new ArgumentException("A call is written {call name(?, ?)} or {? = call name(?, ?)}. Use PrepareStatement for other SQL.");

        var call = new RoutineCall(name, tokens.Text(nameStart, at), returns);
        int next = returns ? 1 : 0;
        foreach ((int start, int stop) in tokens.SplitAtCommas(at + 1, end - 1))
        {
            int count = Enumerable.Range(start, stop - start).Count(i => tokens.Is(i, SqlTokenKind.Parameter));

            // Only a placeholder by itself, or with a cast, can take a value back.
            bool isPlaceholder = count == 1 && tokens.Is(start, SqlTokenKind.Parameter) && (stop == start + 1 || tokens.Is(start + 1, ':'));
            call._arguments.Add(new Argument(start < stop ? tokens.Text(start, stop) : "", next, count, isPlaceholder));
            next += count;
        }

        return call;
    }

    /// <param name="routine">What the catalog says, if anything.</param>
    /// <param name="isOutput">Whether the caller has registered a 0-based parameter as OUT.</param>
    /// <param name="isBound">Whether the caller has given it a value.</param>
    public BoundCall Bind(RoutineInfo? routine, Func<int, bool> isOutput, Func<int, bool> isBound)
    {
        bool isProcedure = routine?.IsProcedure == true;
        if (isProcedure && HasReturnValue)
            throw new InvalidOperationException($"{Name.Name} is a procedure, so it has no return value. Call it as {{call {Name.Name}(…)}}.");
        List<string> passed = [];
        List<int> inputs = [];
        List<int> outputs = [];
        foreach ((int i, Argument argument) in _arguments.Index())
        {
            bool isRegistered = Enumerable.Range(argument.First, argument.Count).Any(isOutput);
            ParameterDirection direction = routine?.Directions?[i]
                ?? (!isRegistered || routine is null ? ParameterDirection.Input : isBound(argument.First) ? ParameterDirection.InputOutput : ParameterDirection.Output);
            if (isRegistered && (direction == ParameterDirection.Input || !argument.IsPlaceholder))
                throw new InvalidOperationException(FormattableString.Invariant($"Parameter {argument.First + 1} is registered as OUT, but {Name.Name} gives no value back through it."));
            if (direction != ParameterDirection.Input)
                outputs.Add(argument.IsPlaceholder ? argument.First : -1);
            if (direction == ParameterDirection.Output && !isProcedure)
                continue;

            // A procedure's OUT argument needs a place but no value, and an INOUT one that was given none is NULL.
            bool isNull = direction != ParameterDirection.Input && argument.IsPlaceholder && (direction == ParameterDirection.Output || (isRegistered && !isBound(argument.First)));
            passed.Add(isNull ? $"NULL{argument.Sql[1..]}" : argument.Sql);
            inputs.AddRange(Enumerable.Range(argument.First, isNull ? 0 : argument.Count));
        }

        string invocation = $"{_name}({string.Join(", ", passed)})";
        if (HasReturnValue && outputs.Count > 0)
            throw new InvalidOperationException($"{Name.Name} gives its results through OUT arguments, so it has no separate return value. Call it as {{call {Name.Name}(…)}}.");
        string sql = isProcedure ? $"CALL {invocation}" : HasReturnValue || routine is null ? $"SELECT {invocation}" : $"SELECT * FROM {invocation}";
        return new BoundCall(sql, [.. inputs], HasReturnValue ? [0] : [.. outputs]);
    }

    private readonly record struct Argument(string Sql, int First, int Count, bool IsPlaceholder);
}
