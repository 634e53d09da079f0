namespace LobDriver;

/// <summary>A column of a result set. What depends on its table is null unless the query provably takes the column from one.</summary>
/// <param name="Label">Its alias or name.</param>
/// <param name="Type">Its type.</param>
public sealed record ColumnMetaData(string Label, SqlType Type)
{
    /// <summary>The table column's own name.</summary>
    public string? ColumnName { get; init; }

    /// <summary>The table's name.</summary>
    public string? TableName { get; init; }

    /// <summary>The table's schema.</summary>
    public string? SchemaName { get; init; }

    /// <summary>Whether the table column allows NULL. An outer join can give NULL even if it does not.</summary>
    public bool? IsNullable { get; init; }

    /// <summary>Whether the database numbers new rows in it.</summary>
    public bool IsAutoIncrement { get; init; }

    /// <summary>Whether this result set can update it.</summary>
    public bool IsWritable { get; init; }
}
