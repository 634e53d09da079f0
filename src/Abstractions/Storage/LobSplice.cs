namespace LobDriver.Providers;

/// <summary>The shape of a change: every write, append, resize, insert and cut replaces one range by another.</summary>
/// <param name="OldLength">The value's length before the change.</param>
/// <param name="Offset">Where the change starts, 0-based. If that is past the end, the gap fills first.</param>
/// <param name="Removed">How many existing units are replaced.</param>
/// <param name="Inserted">How many units take their place.</param>
public readonly record struct LobSplice(long OldLength, long Offset, long Removed, long Inserted)
{
    /// <summary>How many units of fill come between the old end and the change.</summary>
    public long Gap => Math.Max(0, Offset - OldLength);

    /// <summary>How many units follow the replaced range.</summary>
    public long Tail => Math.Max(0, OldLength - Offset - Removed);

    /// <summary>The value's length after the change.</summary>
    public long NewLength => Offset + Inserted + Tail;

    /// <summary>The same change, with the fill counted as inserted data.</summary>
    public LobSplice WithoutGap() => this with { Offset = Offset - Gap, Inserted = Inserted + Gap };
}
