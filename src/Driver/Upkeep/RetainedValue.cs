using LobDriver.ChunkFormat;
using LobDriver.Chunks;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver;

/// <summary>A value that no chunked column holds any more, and that has not been freed yet.</summary>
/// <remarks>It shares the connection's rule of one caller at a time, and ends with the connection.</remarks>
public sealed class RetainedValue
{
    private readonly ConnectionSession _session;
    private readonly ChunkPointer _pointer;

    internal RetainedValue(ConnectionSession session, ChunkPointer pointer) => (_session, _pointer) = (session, pointer);

    /// <summary>The pointer that its rows had, as an audit table would show it.</summary>
    public string PointerText => _pointer.ToString();

    /// <summary>The name of the table that retains it; null if that is gone or not known.</summary>
    public string? Table { get; internal init; }

    /// <summary>The name of the column that retains it; null if that is gone or not known.</summary>
    public string? Column { get; internal init; }

    /// <summary>When it left its last row. After TRUNCATE or DROP, that is when a vacuum noticed.</summary>
    public DateTimeOffset UnusedSince { get; internal init; }

    /// <summary>How long from then it is kept at least.</summary>
    public TimeSpan Retention { get; internal init; }

    /// <summary>Gives it as a read-only <see cref="Blob"/> or <see cref="Clob"/>. Binding that to a statement puts the value back.</summary>
    /// <exception cref="LobDriverException"><see cref="LobErrorCode.ValueGone"/> if a vacuum has freed it since.</exception>
    public Lob Open() => IoMode.Result(OpenAsync(IoMode.Sync));

    /// <inheritdoc cref="Open"/>
    public Task<Lob> OpenAsync(CancellationToken cancellationToken = default) => OpenAsync(IoMode.Async(cancellationToken)).AsTask();

    private ValueTask<Lob> OpenAsync(IoMode io) => _session.RunAsync<Lob>(
        async () =>
        {
            ChunkedValue value = await ChunkEngine.CatalogOf(_session).FindValueAsync(_pointer, io).ConfigureAwait(false) ?? throw ChunkErrors.Gone();
            var storage = new ChunkedStorage(value);
            return storage.IsText ? Clob.Over(_session, storage) : Blob.Over(_session, storage);
        },
        io,
        onlyReads: true);
}
