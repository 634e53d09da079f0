namespace LobDriver.Conformance;

/// <summary>The SQL spellings that tests cannot take for granted. The defaults are the standard's.</summary>
public sealed record Dialect
{
    public string Int64Type { get; init; } = "bigint";

    public string TextType { get; init; } = "varchar(200)";

    public string DoubleType { get; init; } = "double precision";

    /// <summary>A type that keeps 18 digits before the point and 10 after it.</summary>
    public string DecimalType { get; init; } = "numeric(28, 10)";

    public string BooleanType { get; init; } = "boolean";

    /// <summary>The clause after ORDER BY that skips one row and keeps the next.</summary>
    public string SecondRowOnly { get; init; } = "offset 1 rows fetch next 1 rows only";

    /// <summary>A name that the database gives to a row's physical id, yet lets a user's column take.</summary>
    public string RowIdName { get; init; } = "row_id";

    /// <summary>Select-list items in the dialect's own quoting and comments, each with a question mark in it and the text it yields.</summary>
    public IReadOnlyList<(string Sql, string Value)> QuotedQuestionMarks { get; init; } = [];

    /// <summary>A true condition that uses a question mark as an operator, written <c>??</c>; null if there is no such operator.</summary>
    public string? QuestionMarkCondition { get; init; }

    /// <summary>The clauses after an INSERT that, when <c>id</c> is taken, replace <c>body</c> or do nothing; null if there are none.</summary>
    public (string Replace, string Ignore)? OnConflict { get; init; }

    /// <summary>
    /// Turns a table's name and its CREATE TABLE into SQL that creates it in two partitions, for <c>id</c> below 100 and
    /// from 100 up; null if the database has no partitions.
    /// </summary>
    public Func<string, string, string>? Partition { get; init; }
}
