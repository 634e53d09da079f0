namespace LobDriver;

/// <summary>A row's physical address, such as SQLite's <c>rowid</c> or PostgreSQL's <c>ctid</c>. The database may reuse it once the row changes.</summary>
/// <param name="Value">The address as text.</param>
public readonly record struct RowId(string Value)
{
    /// <inheritdoc/>
    public override string ToString() => Value;
}
