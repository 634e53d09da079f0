using System.Text.RegularExpressions;
using LobDriver.Providers;

namespace LobDriver.Escapes;

/// <summary>Puts arguments into a provider's template so that each parameter appears once, in the caller's order.</summary>
internal sealed partial class FilledTemplate(Escape escape, string template, List<EscapeArgument> arguments, SqlSyntax syntax)
{
    // Copying a longer argument would let nested escapes grow exponentially.
    private const int MaxRepeatedLength = 512;

    private readonly int[] _uses = [.. Slot().Matches(template).Select(NumberOf)];

    private bool KeepsParameters => _uses.Where(HasParameter).SequenceEqual(Enumerable.Range(0, arguments.Count).Where(HasParameter));

    private IEnumerable<EscapeArgument> Repeated => arguments.Where((_, number) => _uses.AsSpan().Count(number) > 1);

    public string AsClause() => KeepsParameters ? Inline() : throw escape.Error("cannot take both numbers as parameters on this database. Write one as a literal");

    public string AsExpression(SqlEscapes spellings)
    {
        bool canInline = KeepsParameters && Repeated.All(argument => argument.Sql.Length <= MaxRepeatedLength);
        if (arguments.Exists(argument => argument.SpansRows))
            return canInline ? Inline() : throw escape.Error("cannot combine an aggregate or window function with these arguments on this database. Work it out in a subquery first");
        return canInline && !Repeated.Any(argument => argument.HasCall)
            ? Inline()
            : spellings.WithValues(string.Join(", ", arguments.Select((argument, number) => $"{argument.Sql} AS {NameOf(number)}")), Replace(NameOf));
    }

    [GeneratedRegex(@"\{[0-9]\}")]
    private static partial Regex Slot();

    private static int NumberOf(Match slot) => slot.ValueSpan[1] - '0';

    private string NameOf(int number) => syntax.QuoteName(FormattableString.Invariant($"fn${number}"));

    private bool HasParameter(int number) => arguments[number].HasParameter;

    private string Inline() => Replace(number => arguments[number].Sql);

    private string Replace(Func<int, string> textOf) => Slot().Replace(template, slot => textOf(NumberOf(slot)));
}
