using System.Data;

namespace LobDriver;

/// <summary>The type of a column or parameter.</summary>
/// <param name="Name">The database's own name for it, as declared; empty if it has none.</param>
/// <param name="DbType">The neutral type; <see cref="DbType.Object"/> if none fits.</param>
/// <param name="ClrType">What <c>GetObject</c> gives; <see cref="object"/> if that varies from row to row.</param>
public sealed record SqlType(string Name, DbType DbType, Type ClrType)
{
    /// <summary>A type of which nothing is known.</summary>
    public static SqlType Unknown { get; } = new("", DbType.Object, typeof(object));

    /// <summary>The declared length or number of digits, if any.</summary>
    public int? Precision => Modifier(0);

    /// <summary>The declared number of digits after the point, if any.</summary>
    public int? Scale => Modifier(1);

    private int? Modifier(int position) =>
        Name.Split('(', ')') is [_, string modifiers, ..] && int.TryParse(modifiers.Split(',').ElementAtOrDefault(position), System.Globalization.CultureInfo.InvariantCulture, out int value) ? value : null;
}
