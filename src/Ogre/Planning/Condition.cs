using System.Data;

namespace LobDriver.Ogre;

/// <summary>A constraint whose names are resolved, and whose constants have their column's type.</summary>
internal sealed record Condition(SourceColumn Left, string Op, IReadOnlyList<object> Values, IReadOnlyList<SourceColumn> Right)
{
    private const int MaxOperands = 1000;

    public IEnumerable<SourceTable> Tables => Right.Prepend(Left).Select(column => column.Table);

    public string Sql
    {
        get
        {
            string left = Operand(Left.Compared);
            IEnumerable<string> others = Values.Select(_ => "?").Concat(Right.Select(column => column.Compared));
            string right = string.Join(", ", others.Select(Operand));
            return Op == "IN" ? $"{left} IN ({right})" : $"{left} {Op} {right}";
        }
    }

    public static Condition Of(MappedConstraint given, ColumnFinder columns, MappingLines lines)
    {
        string op = OperatorOf(given, lines);
        SourceColumn left = columns.Find(given.Left);
        CheckOperandCount(given, op, lines);
        bool mayBeText = left.Kind is ValueKind.Text or ValueKind.Clob or ValueKind.Any;
        if (op.EndsWith("LIKE", StringComparison.Ordinal) && !mayBeText)
            throw lines.MistakeIn(given, $"{op} is for text, and {left.Described} is not.");

        SourceColumn[] right = [.. given.Right.Select(columns.Find)];
        if (Array.Find(right, other => !left.IsComparableTo(other)) is { } unlike)
            throw lines.MistakeIn(given, $"the types of {left.Described} and {unlike.Described} cannot be compared.");

        List<object> values = [];
        foreach (object value in given.Values)
            values.Add(Typed(value, left) ?? throw lines.MistakeIn(given, $"the constant {JsonText.Of(value)} does not suit {left.Described}.{Hint(left)}"));
        return new Condition(left, op, values, right);
    }

    private static string OperatorOf(MappedConstraint given, MappingLines lines)
    {
        string written = string.Join(' ', given.Op.ToUpperInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries));
        string op = written switch { "==" => "=", "!=" => "<>", _ => written };
        if (!MappedConstraint.Operators.Contains(op))
            throw lines.MistakeIn(given.Op, $"'{given.Op}' is none of the operators {string.Join(", ", MappedConstraint.Operators)}.{Names.Offer(op, MappedConstraint.Operators)}");
        return op;
    }

    private static void CheckOperandCount(MappedConstraint given, string op, MappingLines lines)
    {
        int count = given.Values.Count + given.Right.Count;
        if (op == "IN" && count is < 1 or > MaxOperands)
            throw lines.MistakeIn(given, "IN takes 1 to 1,000 constants as 'value', or attributes as 'right'.");
        if (op != "IN" && count != 1)
            throw lines.MistakeIn(given, $"the operator {op} takes one constant as 'value', which cannot be null, or one attribute as 'right'.");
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

    private static object? Fitted(object? number, SourceColumn column)
    {
        if (number is null or long)
            return number;
        if (column.Type.DbType == DbType.Single)
            return Convert.ToSingle(number, null);
        if (column.Type.DbType == DbType.Double || !column.Table.Dialect.HasDecimals)
            return double.Parse(ValueText.Of(number), System.Globalization.CultureInfo.InvariantCulture);
        return number;
    }
}
