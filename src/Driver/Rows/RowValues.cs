using System.Runtime.CompilerServices;
using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Session;
using LobDriver.Values;

namespace LobDriver.Rows;

/// <summary>Reads the current row's columns as .NET values.</summary>
internal sealed class RowValues(ConnectionSession session, RowCursor cursor, ColumnMap columns, RowLobs lobs)
{
    public bool WasNull { get; private set; }

    public bool IsClosed { get; set; }

    public void ThrowIfClosed()
    {
        ObjectDisposedException.ThrowIf(IsClosed, typeof(ResultSet));
        session.ThrowIfClosed();
    }

    /// <summary>Reads a number, date or the like.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T GetScalar<T>(ColumnKey column)
        where T : unmanaged
    {
        SqlValue value = Fetch(column, out int ordinal);
        if (value.Is<T>())
            return value.As<T>();

        // SQLite has only 64-bit integers.
        if (typeof(T) == typeof(int) && value.Is<long>() && value.As<long>() is >= int.MinValue and <= int.MaxValue and var wide)
            return (T)(object)(int)wide;
        return IoMode.Result(ConvertAsync<T>(ordinal, value, IoMode.Sync));
    }

    public string? GetString(ColumnKey column)
    {
        SqlValue value = Fetch(column, out int ordinal);
        return value.Reference is string text && !columns.IsLazy(ordinal) ? text : IoMode.Result(ConvertAsync<string>(ordinal, value, IoMode.Sync));
    }

    public ValueTask<T?> GetAsync<T>(ColumnKey column, IoMode io)
    {
        io.ThrowIfCancelled();
        SqlValue value = Fetch(column, out int ordinal);
        return ConvertAsync<T>(ordinal, value, io);
    }

    public ValueTask<Blob?> GetBlobAsync(ColumnKey column, IoMode io)
    {
        io.ThrowIfCancelled();
        SqlValue value = Fetch(column, out int ordinal);
        return value.IsNull ? default : lobs.GetBlobAsync(ordinal, value, io);
    }

    public async ValueTask<Stream?> GetAsciiStreamAsync(ColumnKey column, IoMode io) =>
        await GetAsync<Clob>(column, io).ConfigureAwait(false) is { } clob ? await clob.OpenAsciiAsync(1, null, io, ownsLocator: true).ConfigureAwait(false) : null;

    private static async ValueTask<T?> Cast<TSource, T>(ValueTask<TSource> task) => (T?)(object?)await task.ConfigureAwait(false);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private SqlValue Fetch(ColumnKey column, out int ordinal)
    {
        if (cursor.Row == 0 || session.IsClosed || session.Gate.IsBusy)
            ThrowUnreadable();
        ordinal = columns.Resolve(column);
        SqlValue value = cursor.GetValue(ordinal);
        WasNull = value.IsNull;
        return value;
    }

    private void ThrowUnreadable()
    {
        ThrowIfClosed();
        session.Gate.ThrowIfBusy();
        if (cursor.Row == 0)
            throw new InvalidOperationException("The result set is not on a row. Call Next, and read only while it returns true.");
    }

    private ValueTask<T?> ConvertAsync<T>(int ordinal, SqlValue value, IoMode io)
    {
        if (value.IsNull)
            return default;
        if (typeof(T) == typeof(Blob))
            return Cast<Blob?, T>(lobs.GetBlobAsync(ordinal, value, io));
        if (typeof(T) == typeof(Stream))
            return Cast<Stream, T>(OpenStreamAsync(ordinal, value, io));
        if (typeof(T) == typeof(Clob))
            return Cast<Clob, T>(lobs.GetClobAsync(ordinal, value, io));
        if (typeof(T) == typeof(TextReader))
            return Cast<TextReader, T>(OpenReaderAsync(ordinal, value, io));
        if (typeof(T) == typeof(Bfile))
            return Cast<Bfile, T>(GetBfileAsync(ordinal, value, io));
        if (lobs.IsPartial(ordinal, value) || (typeof(T) == typeof(byte[]) && lobs.IsReference(ordinal, value)))
            return LoadAsync<T>(ordinal, value, io);
        return new(Convert<T>(ordinal, value.Reference is byte[] shared && !cursor.IsLive ? SqlValue.From(shared.AsSpan().ToArray()) : value));
    }

    private async ValueTask<T?> LoadAsync<T>(int ordinal, SqlValue value, IoMode io) =>
        Convert<T>(ordinal, await lobs.LoadAsync(ordinal, value, asText: value.Kind != SqlValueKind.Bytes && typeof(T) != typeof(byte[]), io).ConfigureAwait(false));

    private async ValueTask<Stream> OpenStreamAsync(int ordinal, SqlValue value, IoMode io)
    {
        Blob blob = (await lobs.GetBlobAsync(ordinal, value, io).ConfigureAwait(false))!;
        return await blob.OpenStreamAsync(1, null, io, ownsLocator: true).ConfigureAwait(false);
    }

    private async ValueTask<TextReader> OpenReaderAsync(int ordinal, SqlValue value, IoMode io)
    {
        Clob clob = await lobs.GetClobAsync(ordinal, value, io).ConfigureAwait(false);
        return await clob.OpenReaderAsync(1, null, io, ownsLocator: true).ConfigureAwait(false);
    }

    private async ValueTask<Bfile> GetBfileAsync(int ordinal, SqlValue value, IoMode io) =>
        BfileName.Parse((await ConvertAsync<string>(ordinal, value, io).ConfigureAwait(false))!) is { } name
            ? Bfile.Over(session, name)
            : throw ConversionException.Malformed().For(columns.Describe(ordinal), nameof(Bfile));

    private T Convert<T>(int ordinal, SqlValue value)
    {
        try
        {
            return ValueConverter.To<T>(value);
        }
        catch (ConversionException failure)
        {
            throw failure.For(columns.Describe(ordinal), (Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T)).Name);
        }
    }
}
