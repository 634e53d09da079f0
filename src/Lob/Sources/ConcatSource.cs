using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>One source, then another.</summary>
internal sealed class ConcatSource<T>(LobSource<T> first, LobSource<T> second) : LobSource<T>
    where T : unmanaged
{
    public override long? Length => first.Length + second.Length;

    public override bool ReadsDatabase => first.ReadsDatabase || second.ReadsDatabase;

    public override async ValueTask<int> ReadAsync(Memory<T> buffer, IoMode io)
    {
        int count = await first.ReadAsync(buffer, io).ConfigureAwait(false);
        return count == buffer.Length ? count : count + await second.ReadAsync(buffer[count..], io).ConfigureAwait(false);
    }
}
