using System.Runtime.CompilerServices;
using LobDriver.Editing;
using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Rows;
using LobDriver.Session;
using LobDriver.Values;

namespace LobDriver.Cursors;

/// <summary>Reads the current row's columns as .NET values, with updates not yet written in place of the stored ones.</summary>
internal sealed class RowValues(ConnectionSession session, RowCursor cursor, ColumnMap columns, RowLobs lobs, RowEditor? editor)
{
    private bool _isPlain = editor is null;

    public bool WasNull { get; private set; }

    public bool IsClosed { get; set; }

    /// <summary>The settings by ordinal; empty while no column has any.</summary>
    public ColumnSettings?[] Settings { get; private set; } = [];

    public ColumnSettings SettingsOf(int ordinal)
    {
        if (Settings.Length == 0)
            (Settings, _isPlain) = (new ColumnSettings?[columns.Count], false);
        return Settings[ordinal] ??= new ColumnSettings();
    }

    public void ThrowIfClosed()
    {
        if (IsClosed)
            ThrowClosed();
        session.ThrowIfClosed();
    }

    public void ThrowIfUnreadable()
    {
        ThrowIfClosed();
        session.Gate.ThrowIfBusy();
        if (!cursor.IsReadable)
        {
            throw new InvalidOperationException(cursor.Row > 0
                ? "The current row has been deleted. Check RowDeleted before reading or changing a row."
                : "The result set is not on a row. Call Next, and read only while it returns true.");
        }
    }

    public bool IsNull(ColumnKey column)
    {
        ThrowIfUnreadable();
        int ordinal = columns.Resolve(column);
        return (IsPending(ordinal, out SqlValue pending) ? pending : lobs.ValueAt(ordinal)).IsNull;
    }

    public int GetInt32(ColumnKey column) =>
        Shortcut(column)?.PeekInt64(column.Index - 1) is >= int.MinValue and <= int.MaxValue and long value ? (int)value : GetScalar<int>(column);

    public long GetInt64(ColumnKey column) => Shortcut(column)?.PeekInt64(column.Index - 1) ?? GetScalar<long>(column);

    public double GetDouble(ColumnKey column) => Shortcut(column)?.PeekDouble(column.Index - 1) ?? GetScalar<double>(column);

    /// <summary>Reads a number, date or the like.</summary>
    public T GetScalar<T>(ColumnKey column)
        where T : unmanaged
    {
        SqlValue value = Fetch(column, out int ordinal);
        if (value.Is<T>())
            return value.As<T>();

        // SQLite has only 64-bit integers.
        if (typeof(T) == typeof(int) && value.Is<long>() && value.As<long>() is >= int.MinValue and <= int.MaxValue and var wide)
            return (T)(object)(int)wide;
        return IoMode.Result(ConvertAsync<T>(ordinal, value, null, IoMode.Sync));
    }

    public string? GetString(ColumnKey column)
    {
        int ordinal = column.Index - 1;
        string? text = Shortcut(column) is { } reader && !columns.IsLazy(ordinal) ? reader.PeekString(ordinal) : null;
        if (text is not null && lobs.IsWholeText(ordinal, text))
            return text;
        return FetchString(column);
    }

    /// <summary>Reads a value by the conversion table, or by the given conversion.</summary>
    public ValueTask<T?> GetAsync<T>(ColumnKey column, IoMode io, Func<SqlValue, T>? convert = null)
    {
        io.ThrowIfCancelled();
        SqlValue value = Fetch(column, out int ordinal);
        return ConvertAsync(ordinal, value, convert, io);
    }

    /// <summary>Reads a value as a type that is known only at run time.</summary>
    public async ValueTask<object?> GetObjectAsync(ColumnKey column, Type type, IoMode io) => type switch
    {
        _ when type == typeof(object) => await GetAsync<object>(column, io).ConfigureAwait(false),
        _ when type == typeof(string) => await GetAsync<string>(column, io).ConfigureAwait(false),
        _ when type == typeof(byte[]) => await GetAsync<byte[]>(column, io).ConfigureAwait(false),
        _ when type == typeof(Blob) => await GetAsync<Blob>(column, io).ConfigureAwait(false),
        _ when type == typeof(Clob) => await GetAsync<Clob>(column, io).ConfigureAwait(false),
        _ when type == typeof(Bfile) => await GetAsync<Bfile>(column, io).ConfigureAwait(false),
        _ when type == typeof(Stream) => await GetAsync<Stream>(column, io).ConfigureAwait(false),
        _ when type == typeof(TextReader) => await GetAsync<TextReader>(column, io).ConfigureAwait(false),
        _ => await GetAsync(column, type, io).ConfigureAwait(false),
    };

    public ValueTask<object?> GetAsync(ColumnKey column, Type type, IoMode io)
    {
        io.ThrowIfCancelled();
        SqlValue fetched = Fetch(column, out int ordinal);
        return NeedsSpelling(fetched, type) ? SpellAsync(ordinal, fetched, type, ToType, io) : ConvertAsync(ordinal, fetched, ToType, io);

        object? ToType(SqlValue value)
        {
            try
            {
                return ValueConverter.To(type, AsMeant(value, type));
            }
            catch (ConversionException failure)
            {
                throw Unconvertible(failure, ordinal, type);
            }
        }
    }

    public ValueTask<Blob?> GetBlobAsync(ColumnKey column, IoMode io)
    {
        io.ThrowIfCancelled();
        SqlValue value = Fetch(column, out int ordinal);
        return value.IsNull ? default : BlobAsync(ordinal, value, io);
    }

    public async ValueTask<Stream?> GetAsciiStreamAsync(ColumnKey column, IoMode io) =>
        await GetAsync<Clob>(column, io).ConfigureAwait(false) is { } clob ? await clob.OpenAsciiAsync(1, null, io, ownsLocator: true).ConfigureAwait(false) : null;

    /// <summary>Gives the query that reads the cursor in a column; null for NULL.</summary>
    public string? GetCursorQuery(ColumnKey column) => Fetch(column, out int ordinal) is { IsNull: false } value
        ? session.ProviderSession.CursorQuery(columns.Fetched[ordinal], value) ?? throw ConversionException.WrongType(value).For(columns.Describe(ordinal), "a cursor")
        : null;

    /// <summary>Gives the provider's reader if a column can be read straight from it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private RowReader? Shortcut(ColumnKey column)
    {
        if (!_isPlain || column.Index < 1 || column.Index > columns.Count || session.IsClosed || session.Gate.IsBusy)
            return null;
        WasNull = false;
        return cursor.LiveReader;
    }

    private string? FetchString(ColumnKey column)
    {
        SqlValue value = Fetch(column, out int ordinal);
        return value.Reference is string text && _isPlain && lobs.IsWholeText(ordinal, text) ? text : IoMode.Result(ConvertAsync<string>(ordinal, value, null, IoMode.Sync));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private SqlValue Fetch(ColumnKey column, out int ordinal)
    {
        if (!cursor.IsReadable || session.IsClosed || session.Gate.IsBusy)
            ThrowIfUnreadable();
        ordinal = columns.Resolve(column);
        SqlValue value = _isPlain ? cursor.GetValue(ordinal) : FetchWithRules(ordinal);
        if (value.IsNull && _isPlain)
            value = lobs.ValueAt(ordinal);
        WasNull = value.IsNull;
        return value;
    }

    private SqlValue FetchWithRules(int ordinal)
    {
        SqlValue value = IsPending(ordinal, out SqlValue pending) ? pending : lobs.ValueAt(ordinal);
        if (Settings.ElementAtOrDefault(ordinal) is not { } settings)
            return value;
        settings.UntruncatedLength = null;
        return value.IsNull && settings.ErrorOnNull ? throw new LobDriverException(LobErrorCode.NullValue, $"Column {columns.Describe(ordinal)} is NULL, and has ErrorOnNull set.") : value;
    }

    private bool IsPending(int ordinal, out SqlValue value)
    {
        value = default;
        if (editor is not { HasPending: true } || !editor.TryGetPending(ordinal, out value))
            return false;
        value = value.Reference is TypedValue typed ? SqlValue.From(typed.Text) : value;
        return true;
    }

    private ValueTask<Blob?> BlobAsync(int ordinal, SqlValue value, IoMode io) =>
        _isPlain || !IsPending(ordinal, out _) ? lobs.GetBlobAsync(ordinal, value, io) : new(Blob.Over(session, SnapshotOfPending(ordinal, value)));

    private SnapshotStorage SnapshotOfPending(int ordinal, SqlValue value) => value.Reference is LobInput
        ? throw NotYetWritten(ordinal)
        : new(Convert<byte[]>(ordinal, value, null).ToArray(), "This LOB shows a value that is not in the database yet. Call UpdateRow or InsertRow, and get it again.");

    private LobDriverException Unconvertible(ConversionException failure, int ordinal, Type type) => failure.For(columns.Describe(ordinal), (Nullable.GetUnderlyingType(type) ?? type).Name);

    private InvalidOperationException NotYetWritten(int ordinal) =>
        new($"Column {columns.Describe(ordinal)} has been given a stream or LOB, which is not read until the row is written. Call UpdateRow or InsertRow first.");

    private ValueTask<T?> ConvertAsync<T>(int ordinal, SqlValue value, Func<SqlValue, T>? convert, IoMode io)
    {
        if (value.IsNull)
            return default;
        if (IsLob<T>())
            return GetLobAsync<T>(ordinal, value, io);
        if (!_isPlain && IsPending(ordinal, out _))
            return value.Reference is LobInput ? throw NotYetWritten(ordinal) : new(Convert(ordinal, value, convert));
        if (NeedsSpelling(value, typeof(T)))
            return SpellAsync(ordinal, value, typeof(T), convert, io);
        bool isElsewhere = lobs.IsElsewhere(ordinal, value, wantsBytes: typeof(T) == typeof(byte[]));
        if (Settings.ElementAtOrDefault(ordinal) is { MaxSize: > 0 } settings && TakesMaxSize<T>() && convert is null)
            return GetLimitedAsync<T>(ordinal, value, isElsewhere, settings, io);
        return isElsewhere ? LoadAsync(ordinal, value, convert, io) : new(Convert(ordinal, value, convert));
    }

    private static void ThrowClosed() => throw new ObjectDisposedException("LobDriver.ResultSet");

    private static bool IsLob<T>() =>
        typeof(T) == typeof(Blob) || typeof(T) == typeof(Stream) || typeof(T) == typeof(Clob) || typeof(T) == typeof(TextReader) || typeof(T) == typeof(Bfile);

    private static bool TakesMaxSize<T>() => typeof(T) == typeof(string) || typeof(T) == typeof(byte[]) || typeof(T) == typeof(object);

    private static bool NeedsSpelling(SqlValue value, Type wanted) => value.WireForm is not null && (wanted == typeof(string) || value.Reference is UnreadableValue);

    /// <summary>Converts the text of a value's wire form, in place of a .NET form that is inexact or missing.</summary>
    private async ValueTask<T?> SpellAsync<T>(int ordinal, SqlValue value, Type wanted, Func<SqlValue, T>? convert, IoMode io)
    {
        WireForm wire = value.WireForm!;
        string? text = await session.RunAsync(() => wire.Format.ToTextAsync(wire.Sent, io), io, onlyReads: true).ConfigureAwait(false);
        bool usesText = text is not null && (wanted == typeof(string) || wire.Format.IsText);
        return usesText ? await ConvertAsync(ordinal, SqlValue.From(text), convert, io).ConfigureAwait(false) : Convert(ordinal, value, convert);
    }

    private async ValueTask<T?> LoadAsync<T>(int ordinal, SqlValue value, Func<SqlValue, T>? convert, IoMode io) =>
        Convert(ordinal, await lobs.LoadAsync(ordinal, value, asText: value.Kind != SqlValueKind.Bytes && typeof(T) != typeof(byte[]), io).ConfigureAwait(false), convert);

    private async ValueTask<T?> GetLimitedAsync<T>(int ordinal, SqlValue value, bool isElsewhere, ColumnSettings settings, IoMode io)
    {
        // The size is in the units of what the caller gets.
        bool asText = typeof(T) == typeof(string) || (typeof(T) == typeof(object) && value.Kind == SqlValueKind.Text);
        if (!isElsewhere && value.Reference is string or byte[])
            value = asText ? SqlValue.From(Convert<string>(ordinal, value, null)) : SqlValue.From(TextConversions.ToBytes(value));
        long length = (value.Reference as string)?.Length ?? (value.Reference as byte[])?.Length ?? 0;
        if (isElsewhere)
            (value, length) = await lobs.LoadStartAsync(ordinal, value, asText, settings.MaxSize, io).ConfigureAwait(false);
        if (length <= settings.MaxSize)
            return Convert<T>(ordinal, value, null);
        settings.UntruncatedLength = length;
        if (settings.ErrorOnTruncate)
            throw new LobDriverException(LobErrorCode.Truncated, FormattableString.Invariant($"Column {columns.Describe(ordinal)} is {length} long, which is over its MaxSize of {settings.MaxSize}."));
        return Convert<T>(ordinal, value.Reference is string text ? SqlValue.From(WholeCharacters(text, settings.MaxSize)) : SqlValue.From([.. ((byte[])value.Reference!).Take(settings.MaxSize)]), null);

        static string WholeCharacters(string text, int most) => text.Length < most ? text : text[..(char.IsHighSurrogate(text[most - 1]) ? most - 1 : most)];
    }

    private async ValueTask<T?> GetLobAsync<T>(int ordinal, SqlValue value, IoMode io)
    {
        if (typeof(T) == typeof(Bfile))
            return (T)(object)Snapshots.BfileOf(session, SqlValue.From(await ConvertAsync(ordinal, value, TextConversions.ToText, io).ConfigureAwait(false)), columns.Describe(ordinal));
        if (typeof(T) == typeof(Blob) || typeof(T) == typeof(Stream))
        {
            Blob blob = (await BlobAsync(ordinal, value, io).ConfigureAwait(false))!;
            return blob is T wanted ? wanted : (T)(object)await blob.OpenStreamAsync(1, null, io, ownsLocator: true).ConfigureAwait(false);
        }

        Clob clob = IsPending(ordinal, out _) ? Clob.Over(session, SnapshotOfPending(ordinal, value)) : await lobs.GetClobAsync(ordinal, value, io).ConfigureAwait(false);
        return clob is T itself ? itself : (T)(object)await clob.OpenReaderAsync(1, null, io, ownsLocator: true).ConfigureAwait(false);
    }

    // Where columns have no types of their own, a date may be stored as a number.
    private SqlValue AsMeant(SqlValue value, Type wanted) => session.Provider.Traits.TypesFollowValues ? TimeConversions.FromJulianDay(value, wanted) : value;

    private T Convert<T>(int ordinal, SqlValue value, Func<SqlValue, T>? convert)
    {
        // A kept row's arrays are not the caller's to change.
        if (value.Reference is Array shared && !cursor.IsLive)
            value = SqlValue.FromObject(shared.Clone());
        try
        {
            value = AsMeant(value, typeof(T));
            return convert is null ? ValueConverter.To<T>(value) : convert(value);
        }
        catch (ConversionException failure)
        {
            throw Unconvertible(failure, ordinal, typeof(T));
        }
    }
}
