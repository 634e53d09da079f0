namespace LobDriver.Sqlite;

/// <summary>Tells from the tokens around a parameter what is done with it. What it does not recognise is <see cref="ParameterRole.Other"/>.</summary>
internal sealed class ParameterUses(SqliteTokens tokens)
{
    private static readonly string[] Computing = ["+", "-", "*", "/", "%", "||", "&", "|", "<<", ">>", "~", "->", "->>", "collate"];
    private static readonly string[] Ranking = ["<", "<=", ">", ">="];
    private static readonly string[] Equating = ["=", "==", "<>", "!="];
    private static readonly string[] PassingOn = ["coalesce", "ifnull", "iif", "if"];

    // After any other word, a bracket opens the arguments of a function.
    private static readonly string[] BeforeExpression = ["select", "distinct", "from", "where", "having", "on", "by", "and", "or", "not", "is", "between", "case", "when", "then", "else", "returning"];

    public ParameterUse Of(int parameter) => Of(new TokenRange(parameter, parameter));

    private ParameterUse Of(TokenRange value) => tokens.Is(value.Before, Computing) || tokens.Is(value.After, Computing)
        ? default
        : RightOfOperator(value) ?? LeftOfOperator(value) ?? Assigned(value) ?? InGroup(value);

    private ParameterUse? RightOfOperator(TokenRange value)
    {
        int at = value.Before;
        if (tokens.Is(at, Ranking))
            return new(ParameterRole.Ranked, OperandEndingAt(at - 1));

        // These bind tighter than all that follow.
        if (tokens.Is(value.After, Ranking))
            return null;
        if (tokens.Is(at, Equating) && !IsAssignment(at))
            return new(ParameterRole.Equated, OperandEndingAt(at - 1)) { CanBeListed = value.First == value.Last };
        int test = BackOver("not", BackOver("distinct", BackOver("from", at)));
        if (tokens.Is(test, "is"))
            return new(ParameterRole.Equated, OperandEndingAt(test - 1));
        int between = tokens.Is(at, "and") ? tokens.FindBefore(at, "between", "and") : at;
        return tokens.Is(between, "between") ? new(ParameterRole.Ranked, OperandEndingAt(BackOver("not", between - 1))) : null;
    }

    private ParameterUse? LeftOfOperator(TokenRange value)
    {
        int at = Over("not", value.After);
        if (tokens.Is(at, Ranking) || tokens.Is(at, "between"))
            return new(ParameterRole.Ranked, OperandStartingAt(at + 1));
        if (tokens.Is(at, Equating) || tokens.Is(at, "is"))
            return new(ParameterRole.Equated, OperandStartingAt(Over("from", Over("distinct", Over("not", at + 1)))));
        return tokens.Is(at, "in") ? new(ParameterRole.Equated, null) : null;
    }

    private ParameterUse? Assigned(TokenRange value) => IsAssignment(value.Before) ? new(ParameterRole.Stored, OperandEndingAt(value.Before - 1)) : null;

    private ParameterUse InGroup(TokenRange value)
    {
        int opener = tokens.Parent(value.First);
        if (opener == SqliteTokens.None)
            return default;
        var group = new TokenRange(opener, tokens.Closer(opener));
        if (tokens.Is(opener, "case"))
            return InCase(value, group);
        if (tokens.Is(group.First + 1, "select", "with", "values"))
            return value == new TokenRange(group.First + 2, group.Last - 1) ? Of(group) : default;

        List<TokenRange> elements = tokens.Elements(opener);
        int index = elements.IndexOf(value);
        if (index < 0)
            return default;
        if (tokens.Is(group.Before, "in"))
            return new(ParameterRole.Equated, OperandEndingAt(BackOver("not", group.Before - 1))) { CanBeListed = value.First == value.Last };
        if (tokens.Is(group.Before, "values", ",") && tokens.Is(tokens.ClauseOf(opener), "values"))
            return InValues(opener, index, elements.Count);
        if (tokens.Name(group.Before) is not null && !tokens.Is(group.Before, BeforeExpression))
            return InCall(group, elements, index);
        return elements.Count == 1 ? Of(group) : InRow(Of(group), index);
    }

    private ParameterUse InCase(TokenRange value, TokenRange group)
    {
        if (tokens.Is(value.Before, "then", "else"))
            return Of(group) with { IsIndirect = true };
        bool hasSubject = !tokens.Is(group.First + 1, "when");
        return hasSubject ? new(ParameterRole.Equated, OperandStartingAt(group.First + 1)) : default;
    }

    private ParameterUse InCall(TokenRange brackets, List<TokenRange> arguments, int index)
    {
        if (tokens.Is(brackets.Before, PassingOn))
            return Of(brackets with { First = brackets.Before }) with { IsIndirect = true };
        if (arguments.Count == 1 || !tokens.Is(brackets.Before, "min", "max", "nullif"))
            return default;
        ParameterRole role = tokens.Is(brackets.Before, "nullif") ? ParameterRole.Equated : ParameterRole.Ranked;
        return new(role, arguments[index == 0 ? 1 : 0]) { IsArgument = true, IsIndirect = true };
    }

    // Of two row values, each element meets its counterpart.
    private ParameterUse InRow(ParameterUse row, int index)
    {
        List<TokenRange> others = row.Other is { } other && tokens.Is(other.First, "(") ? tokens.Elements(other.First) : [];
        return index < others.Count ? new(row.Role, others[index]) : default;
    }

    private ParameterUse InValues(int row, int index, int count)
    {
        int values = tokens.ClauseOf(row);
        if (tokens.Parent(values) != SqliteTokens.None || tokens.FindBefore(values, "into") == SqliteTokens.None)
            return default;
        return tokens.Is(values - 1, ")")
            ? InRow(new(ParameterRole.Stored, OperandEndingAt(values - 1)), index)
            : new(ParameterRole.Stored, null) { Position = (index, count) };
    }

    private bool IsAssignment(int at) =>
        tokens.Is(at, "=") && OperandEndingAt(at - 1) is { } target && tokens.Is(target.Before, "set", ",") && tokens.Is(tokens.ClauseOf(at), "set");

    private TokenRange? OperandEndingAt(int last)
    {
        int first = tokens.Is(last, ")") ? tokens.Parent(last) : last;
        while (tokens.Is(first - 1, "."))
            first -= 2;
        return tokens.Is(first - 1, Computing) ? null : new TokenRange(first, last);
    }

    private TokenRange? OperandStartingAt(int first)
    {
        int last = tokens.Is(first, "(") ? tokens.Closer(first) : first;
        while (tokens.Is(last + 1, "."))
            last += 2;
        return tokens.Is(last + 1, Computing) || tokens.Is(last + 1, "(") ? null : new TokenRange(first, last);
    }

    private int Over(string word, int at) => tokens.Is(at, word) ? at + 1 : at;

    private int BackOver(string word, int at) => tokens.Is(at, word) ? at - 1 : at;
}
