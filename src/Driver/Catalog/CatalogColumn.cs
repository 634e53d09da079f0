namespace LobDriver;

/// <summary>A column of a table or view.</summary>
/// <param name="Position">Its 1-based place in <c>select *</c>.</param>
/// <param name="Name">Its name.</param>
/// <param name="Type">Its type; for a domain, the type beneath it.</param>
/// <param name="Default">The SQL of its default value, or null if it has none.</param>
/// <param name="IsNullable">False if it is declared never to hold NULL.</param>
/// <param name="IsAutoIncrement">Whether the database numbers new rows in it.</param>
/// <param name="IsGenerated">Whether it is computed from other columns, and so cannot be written.</param>
public sealed record CatalogColumn(int Position, string Name, SqlType Type, string? Default, bool IsNullable, bool IsAutoIncrement, bool IsGenerated);
