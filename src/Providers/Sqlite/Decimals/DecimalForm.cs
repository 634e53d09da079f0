namespace LobDriver.Sqlite;

/// <summary>How a statement takes a decimal, which is always bound as text.</summary>
[Flags]
internal enum DecimalForm
{
    /// <summary>As it is bound.</summary>
    Text = 0,

    /// <summary>Cast to a floating-point number.</summary>
    Real = 1,

    /// <summary>Cast to an integer.</summary>
    Integer = 2,

    /// <summary>As text too, so that it equals itself in either form.</summary>
    OrText = 4,
}
