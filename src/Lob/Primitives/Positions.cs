using System.Runtime.CompilerServices;

namespace LobDriver.Lobs;

/// <summary>The one place where 1-based positions become 0-based offsets.</summary>
internal static class Positions
{
    /// <summary>The limit of a storage that has none: far enough below the maximum that sums of offsets and counts cannot overflow.</summary>
    public const long Far = long.MaxValue / 4;

    /// <summary>The count that means "all the rest".</summary>
    public const long ToEnd = Far;

    public static long Offset(long position, [CallerArgumentExpression(nameof(position))] string? name = null) =>
        position >= 1 ? Math.Min(position - 1, Far) : throw new ArgumentOutOfRangeException(name, position, "LOB positions start at 1.");

    /// <summary>Checks a count, in which null means "to the end".</summary>
    public static long Count(long? count, [CallerArgumentExpression(nameof(count))] string? name = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count ?? 0, name);
        return Math.Min(count ?? ToEnd, Far);
    }

    /// <summary>How much of a range lies inside a value.</summary>
    public static long Overlap(long offset, long count, long length) => Math.Clamp(length - offset, 0, count);
}
