using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Reports a storage's transfers: each positional read, each view from opening to closing, and each change that lands.</summary>
internal sealed class ObservedStorage(LobStorage inner, Telemetry telemetry) : StorageDecorator(inner)
{
    private const string Read = "read";

    public override ValueTask<long> GetLengthAsync(IoMode io) => Inner.GetLengthAsync(io);

    public override async ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, IoMode io)
    {
        using LobOperation? operation = telemetry.Start(Read, Inner, writes: false);
        try
        {
            int count = await Inner.ReadAsync(offset, buffer, io).ConfigureAwait(false);
            operation?.Add(count);
            return count;
        }
        catch (Exception exception) when (operation?.Fail(exception) == true)
        {
            throw;
        }
    }

    public override async ValueTask SpliceAsync(LobSplice splice, LobSource<byte> data, IoMode io)
    {
        using LobOperation? operation = telemetry.Start("write", Inner, writes: true);
        try
        {
            await Inner.SpliceAsync(splice, data, io).ConfigureAwait(false);
            operation?.Add(splice.Inserted);
        }
        catch (Exception exception) when (operation?.Fail(exception) == true)
        {
            throw;
        }
    }

    public override async ValueTask<LobView> OpenViewAsync(IoMode io)
    {
        LobOperation? operation = telemetry.Start(Read, Inner, writes: false);
        try
        {
            LobView view = await Inner.OpenViewAsync(io).ConfigureAwait(false);
            return operation is null ? view : new ObservedView(view, operation);
        }
        catch (Exception exception) when (operation is not null)
        {
            operation.Fail(exception);
            operation.Dispose();
            throw;
        }
    }
}
