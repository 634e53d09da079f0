using LobDriver.Planning;
using LobDriver.Providers;
using LobDriver.Rows;

namespace LobDriver;

/// <summary>The columns of a result set. It is immutable, and outlives the result set.</summary>
public sealed class ResultSetMetaData
{
    private readonly ColumnMap _map;

    internal ResultSetMetaData(ColumnMap map, LobProvider provider, bool isUpdatable)
    {
        _map = map;
        Columns = [.. Enumerable.Range(0, map.Count).Select(Describe)];

        ColumnMetaData Describe(int ordinal)
        {
            // A lazy column is fetched as an expression, whose type is not the column's.
            TracedColumn? traced = map.Traced(ordinal);
            return new ColumnMetaData(map.Label(ordinal), provider.DescribeType(traced?.Length is null ? map.Fetched[ordinal].TypeName : traced.Column.TypeName))
            {
                ColumnName = traced?.Column.Name,
                TableName = traced?.Source.Table.QualifiedName.Name,
                SchemaName = traced?.Source.Table.QualifiedName.Schema,
                IsNullable = traced?.Column.IsNullable,
                IsAutoIncrement = traced?.Column.IsAutoIncrement ?? false,
                IsWritable = isUpdatable && traced is { Column.IsReadOnly: false },
            };
        }
    }

    /// <summary>The number of columns.</summary>
    public int ColumnCount => Columns.Count;

    /// <summary>The columns in order.</summary>
    public IReadOnlyList<ColumnMetaData> Columns { get; }

    /// <summary>Gives a column by its 1-based index or its label.</summary>
    public ColumnMetaData GetColumn(ColumnKey column) => Columns[_map.Resolve(column)];
}
