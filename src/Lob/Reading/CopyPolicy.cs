using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Counts the bytes wasted on going over a value again, and decides when a copy in a spill has become cheaper.</summary>
internal struct CopyPolicy
{
    // A value that is read once or twice, or only near its start, never repays a copy.
    private const int MinRescans = 2;
    private const int MinRescannedBytes = 256 << 10;

    // Copying costs about one decompression, but several walks of a page chain.
    private const int DecompressedShareDivisor = 128;
    private const int WalksPerCopy = 2;

    private long _wastedBytes;
    private int _rereads;

    /// <summary>Copies a view to a spill that the caller then owns. Gives null if the view lost its version.</summary>
    public static async ValueTask<Spill?> TryCopyAsync(LobView view, SpillPool spills, IoMode io)
    {
        using Spill copy = spills.Create();
        bool isWhole = await view.TryCopyAsync(copy.Append, io).ConfigureAwait(false);
        return isWhole ? copy.Share() : null;
    }

    public void NoteReread(long wastedBytes)
    {
        _rereads++;
        _wastedBytes += wastedBytes;
    }

    public readonly bool IsCopyDue(RereadCause cause, long length, SpillPool spills) => HasWastedEnough(cause, length) && spills.HasRoomFor(length);

    private readonly bool HasWastedEnough(RereadCause cause, long length)
    {
        // Once reopening has cost as much as the value, a copy keeps the total linear.
        if (cause == RereadCause.LostView)
            return _wastedBytes > length;
        if (_rereads < MinRescans || _wastedBytes <= MinRescannedBytes)
            return false;
        long allowance = cause == RereadCause.EachRead ? length / DecompressedShareDivisor : length * WalksPerCopy;
        return _wastedBytes > allowance;
    }
}
