using System.Data;

namespace LobDriver.Ogre;

/// <summary>A constraint whose names are resolved, and whose constants have their column's type.</summary>
internal sealed record Condition(SourceColumn Left, string Op, IReadOnlyList<object> Values, IReadOnlyList<SourceColumn> Right)
{
    private const int MaxOperands = 1000;

    public IEnumerable<SourceTable> Tables => Right.Prepend(Left).Select(column => column.Table);

    public string Sql => string.Join(", ", Values.Select(_ => "?").Concat(Right.Select(column => column.Compared)).Select(Operand)) is var operands && Op == "IN"
        ? $"{Operand(Left.Compared)} IN ({operands})"
        : $"{Operand(Left.Compared)} {Op} {operands}";

    public static Condition Of(MappedConstraint given, Func<string, SourceColumn> find)
    {
        string written = string.Join(' ', given.Op.ToUpperInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries));
        string op = written switch { "==" => "=", "!=" => "<>", _ => written };
        if (!MappedConstraint.Operators.Contains(op))
            throw Mistake.In(given.Op, $"'{given.Op}' is none of the operators {string.Join(", ", MappedConstraint.Operators)}.{Mistake.Offer(op, MappedConstraint.Operators)}");
        SourceColumn left = find(given.Left);
        int count = given.Values.Count + given.Right.Count;
        if (count < 1 || count > (op == "IN" ? MaxOperands : 1))
            throw Mistake.In(given, op == "IN" ? "IN takes 1 to 1,000 constants as 'value', or attributes as 'right'." : $"the operator {op} takes one constant as 'value', which cannot be null, or one attribute as 'right'.");
        if (op.EndsWith("LIKE", StringComparison.Ordinal) && left.Kind is not (ValueKind.Text or ValueKind.Clob or ValueKind.Any))
            throw Mistake.In(given, $"{op} is for text, and {left.Described} is not.");
        SourceColumn[] right = [.. given.Right.Select(find)];
        return Array.Find(right, other => !left.IsComparableTo(other)) is { } unlike
            ? throw Mistake.In(given, $"the types of {left.Described} and {unlike.Described} cannot be compared.")
            : new Condition(left, op, [.. given.Values.Select(value => Typed(value, left) ?? throw Mistake.In(given, $"the constant {MappingWriter.Json(value)} does not suit {left.Described}.{Hint(left)}"))], right);
    }

    private string Operand(string sql) => Left.Kind == ValueKind.Date ? Left.Table.Dialect.ComparableDate(sql) : sql;

    private static string Hint(SourceColumn column) => column.Kind switch
    {
        ValueKind.Number => " Write a number as 1234.5.",
        ValueKind.Date => " Write a date as \"2024-02-29\" or \"2024-02-29 13:45\".",
        ValueKind.Boolean => " Write true or false.",
        ValueKind.Blob => " Bytes cannot be compared with a constant.",
        _ => " Write text in double quotes.",
    };

    private static object? Typed(object value, SourceColumn column) => column.Kind switch
    {
        ValueKind.Number => value is bool ? null : Fitted(ValueText.ToNumber(ValueText.Of(value)), column),
        ValueKind.Any when value is not (string or bool) => Fitted(ValueText.ToNumber(ValueText.Of(value)), column),
        ValueKind.Boolean => ValueText.ToBoolean(ValueText.Of(value)),
        ValueKind.Date => (ValueText.ToDate(ValueText.Of(value)), column.Type.DbType) switch
        {
            (DateOnly day, DbType.DateTimeOffset) => new DateTimeOffset(day, default, default),
            (DateTime time, DbType.DateTimeOffset) => new DateTimeOffset(time, default),
            (DateOnly day, not DbType.Date) => day.ToDateTime(default),
            (DateTimeOffset instant, not DbType.DateTimeOffset) => instant.ToUniversalTime().DateTime,
            var (date, _) => date,
        },
        ValueKind.Blob => null,
        ValueKind.Any => value,
        ValueKind.Other => ValueText.Of(value),
        _ => value as string,
    };

    private static object? Fitted(object? number, SourceColumn column) =>
        number is null or long ? number
        : column.Type.DbType == DbType.Single ? Convert.ToSingle(number, null)
        : !column.Table.Dialect.HasDecimals || column.Type.DbType == DbType.Double ? (object)double.Parse(ValueText.Of(number), System.Globalization.CultureInfo.InvariantCulture)
        : number;
}
