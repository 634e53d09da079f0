namespace LobDriver.Providers;

/// <summary>A column of a result.</summary>
public class ResultColumn(string label, string typeName)
{
    /// <summary>The column's alias or name.</summary>
    public string Label { get; } = label;

    /// <summary>The database's name for the column's type; empty if it has none.</summary>
    public string TypeName { get; } = typeName;
}
