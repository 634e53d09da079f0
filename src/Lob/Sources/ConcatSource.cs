using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Sources one after another.</summary>
internal sealed class ConcatSource<T>(params LobSource<T>[] parts) : LobSource<T>
    where T : unmanaged
{
    private int _current;

    public override long? Length { get; } = parts.Aggregate((long?)0, (sum, part) => sum + part.Length);

    public override bool ReadsDatabase => Array.Exists(parts, part => part.ReadsDatabase);

    public override async ValueTask<int> ReadAsync(Memory<T> buffer, IoMode io)
    {
        int done = 0;
        while (done < buffer.Length && _current < parts.Length)
        {
            done += await parts[_current].ReadAsync(buffer[done..], io).ConfigureAwait(false);

            // A source falls short only at its end.
            if (done < buffer.Length)
                _current++;
        }

        return done;
    }
}
