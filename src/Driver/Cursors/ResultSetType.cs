namespace LobDriver;

/// <summary>How a result set moves.</summary>
public enum ResultSetType
{
    /// <summary>Only by <see cref="ResultSet.Next()"/>. Rows are not kept.</summary>
    ForwardOnly,

    /// <summary>In any direction, over the rows as the query gave them.</summary>
    ScrollInsensitive,

    /// <summary>In any direction, reading each row again on arrival. Other writers' updates and deletes show; their inserts do not.</summary>
    ScrollSensitive,
}
