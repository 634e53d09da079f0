namespace LobDriver.Providers;

internal static class TargetColumns
{
    /// <summary>Gives the column that a parameter reaches, or null if the table has no such column.</summary>
    public static ColumnInfo? ColumnOf(this WrittenColumns written, WrittenColumns.Target target, TableInfo table)
    {
        if (target.Column is { } name)
            return table.Columns.FirstOrDefault(column => written.Syntax.SameName(column.Name, name));
        IEnumerable<ColumnInfo> places = written.Syntax.InsertSkipsGeneratedColumns ? table.Columns.Where(column => !column.IsReadOnly) : table.Columns;
        return places.ElementAtOrDefault(target.Position);
    }
}
