using System.Diagnostics.CodeAnalysis;

namespace LobDriver.Providers;

/// <summary>The .NET type that a <see cref="SqlValue"/> holds.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "Each member stands for the type that it names.")]
public enum SqlValueKind : byte
{
    /// <summary>SQL NULL.</summary>
    Null,

    /// <summary>A <see cref="bool"/>.</summary>
    Boolean,

    /// <summary>A <see cref="short"/>.</summary>
    Int16,

    /// <summary>An <see cref="int"/>.</summary>
    Int32,

    /// <summary>A <see cref="long"/>.</summary>
    Int64,

    /// <summary>A <see cref="float"/>.</summary>
    Single,

    /// <summary>A <see cref="double"/>.</summary>
    Double,

    /// <summary>A <see cref="decimal"/>.</summary>
    Decimal,

    /// <summary>A <see cref="System.Guid"/>.</summary>
    Guid,

    /// <summary>A <see cref="DateOnly"/>.</summary>
    Date,

    /// <summary>A <see cref="TimeOnly"/>.</summary>
    Time,

    /// <summary>A <see cref="System.DateTime"/>.</summary>
    DateTime,

    /// <summary>A <see cref="System.DateTimeOffset"/>.</summary>
    DateTimeOffset,

    /// <summary>A <see cref="TimeSpan"/>.</summary>
    Interval,

    /// <summary>A <see cref="string"/>.</summary>
    Text,

    /// <summary>An array of bytes.</summary>
    Bytes,

    /// <summary>Any other object.</summary>
    Other,
}
