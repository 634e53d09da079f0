using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Parameters;

/// <summary>Reads the large values that may keep a statement waiting, before it takes a lock. It holds them until it is disposed.</summary>
internal sealed class ReadAhead(LobHost host) : IDisposable
{
    private readonly List<ReadAheadSource> _sources = [];
    private readonly List<ReadAheadInput> _inputs = [];

    public static bool IsWantedBy(ReadOnlySpan<SqlValue> values)
    {
        foreach (SqlValue value in values)
        {
            if (value.Reference is BoundInput { MayWait: true })
                return true;
        }

        return false;
    }

    /// <summary>Gives the values with what has been read in the place of each such one.</summary>
    public async ValueTask<SqlValue[]> ReadAsync(ReadOnlyMemory<SqlValue> values, IoMode io)
    {
        SqlValue[] replaced = values.ToArray();
        for (int i = 0; i < replaced.Length; i++)
        {
            if (replaced[i].Reference is BoundInput { MayWait: true } input)
                replaced[i] = SqlValue.FromObject(await ReadAsync(input, io).ConfigureAwait(false));
        }

        return replaced;
    }

    public void Dispose()
    {
        _inputs.ForEach(input => IoMode.Result(input.CloseAsync(IoMode.Sync)));
        _sources.ForEach(source => source.Dispose());
    }

    private async ValueTask<ReadAheadInput> ReadAsync(BoundInput input, IoMode io)
    {
        // Only a connection with keys can write an encrypted column, whose options may change until the lock is taken.
        bool encrypts = host.Options.EncryptionKeys.Count > 0;
        LobSource<byte> bytes = await input.OpenAsync(Encoding.UTF8, allowNul: true, io).ConfigureAwait(false);
        var source = new ReadAheadSource(bytes, host.Spills, encrypts);
        _sources.Add(source);
        await source.FillAsync(io).ConfigureAwait(false);

        var standIn = new ReadAheadInput(source, input.IsText) { National = input.IsNational };
        _inputs.Add(standIn);
        return standIn;
    }
}
