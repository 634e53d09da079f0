using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The calls of a locator that do not depend on its unit.</summary>
internal interface ILocator
{
    LobHost Host { get; }

    LobStorage Identity { get; }

    LobMode? OpenMode { get; }

    bool IsUsable { get; }

    string? WhyNotWritable { get; }

    ValueTask<long> GetLengthAsync(IoMode io);

    /// <summary>Removes a range, in the way that the removal says.</summary>
    ValueTask<long> RemoveAsync(Removal removal, long offset, long count, IoMode io);

    ValueTask<TResult> ReadingAsync<TResult>(Func<ValueTask<TResult>> call, IoMode io);

    ValueTask<TResult> WritingAsync<TResult>(Func<ValueTask<TResult>> call, IoMode io);

    ValueTask<TResult> ChangeStoredAsync<TResult>(Func<ValueTask<TResult>> change, IoMode io);

    ValueTask<bool> OpenAsync(LobMode mode, IoMode io);

    ValueTask CloseAsync(IoMode io);

    ValueTask DisposeAsync(IoMode io);
}
