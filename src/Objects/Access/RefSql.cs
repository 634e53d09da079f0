namespace LobDriver.Objects;

/// <summary>Selects the row that a Ref points to, from its table under the alias <c>t</c>.</summary>
internal static class RefSql
{
    /// <summary>Gives a condition, and the value for each of its placeholders.</summary>
    public static (string Condition, object?[] Values) Of(Ref reference)
    {
        IReadOnlyList<string> columns = reference.KeyColumns;
        bool isNative = columns.Count == 0;
        if (isNative)
            return ("REF(t) = ?", [reference]);

        string condition = string.Join(" AND ", columns.Select(column => $"t.{SqlSyntax.Quote(column)} = ?"));
        return (condition, [.. columns.Select(column => reference.GetKeyParameter(column).ToObject())]);
    }
}
