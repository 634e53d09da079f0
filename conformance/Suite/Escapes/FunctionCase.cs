using static System.FormattableString;

namespace LobDriver.Conformance;

/// <summary>A function call with a <c>?</c> for each value, and what it gives.</summary>
internal sealed record FunctionCase(string Call, object? Expected, params object[] Values)
{
    public string Sql => $"{{fn {Call}}}";

    /// <summary>The same escape with the values written as literals.</summary>
    public string SqlWithLiterals => string.Concat(Sql.Split('?').Select((part, i) => i == 0 ? part : Literal(Values[i - 1]) + part));

    private static string Literal(object value) => value switch
    {
        string text => $"'{text.Replace("'", "''", StringComparison.Ordinal)}'",
        DateOnly date => Invariant($"{{d '{date:yyyy-MM-dd}'}}"),
        TimeOnly time => Invariant($"{{t '{time:HH:mm:ss.FFFFFFF}'}}"),
        DateTime time => Invariant($"{{ts '{time:yyyy-MM-dd HH:mm:ss.FFFFFFF}'}}"),
        _ => Invariant($"{value}"),
    };
}
