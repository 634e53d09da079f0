using System.Collections.ObjectModel;
using System.Data;
using System.Data.Common;
using LobDriver.Cursors;

namespace LobDriver.Ado;

/// <summary>One result of a command, with the provider's description of it if it came from the provider's reader.</summary>
internal sealed record CommandResult(OpenResult Rows, ProviderSchema? Schema)
{
    /// <summary>Where types follow values: for each field, that of the last value seen that was not NULL.</summary>
    public Type?[]? LatestTypes { get; init; }
}

/// <summary>What the provider's reader said of a result before it was drained.</summary>
internal sealed class ProviderSchema(DbDataReader reader)
{
    public bool HasRows { get; } = reader.HasRows;

    public Type?[] FieldTypes { get; } = [.. Enumerable.Range(0, reader.FieldCount).Select(ordinal => IfSupported(() => reader.GetFieldType(ordinal)))];

    public DataTable? Table { get; } = IfSupported(reader.GetSchemaTable);

    public ReadOnlyCollection<DbColumn>? Columns { get; } = IfSupported(reader.GetColumnSchema);

    private static T? IfSupported<T>(Func<T?> ask)
        where T : class
    {
        try
        {
            return ask();
        }
        catch (Exception exception) when (exception is NotSupportedException or InvalidCastException)
        {
            return null;
        }
    }
}
