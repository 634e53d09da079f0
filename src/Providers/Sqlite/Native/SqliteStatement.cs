using System.Buffers;
using System.Globalization;
using System.Text;
using LobDriver.Providers;
using SQLitePCL;

using static SQLitePCL.raw;

namespace LobDriver.Sqlite;

/// <summary>A prepared statement. Values are stored in the forms that Microsoft.Data.Sqlite uses.</summary>
internal sealed unsafe class SqliteStatement(SqliteDatabase database, sqlite3_stmt handle) : IDisposable
{
    private const int ReprepareCounter = 5;
    private const int LargeValue = 64 << 10;
    private const int MaxTextOnStack = 256;
    private const int MaxUtf8BytesPerChar = 3;
    private const nint CopyNow = -1;
    private const nint NoCopy = 0;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;
    private static readonly UTF8Encoding StrictUtf8 = new(false, throwOnInvalidBytes: true);

    private readonly SqliteExports? _exports = database.Exports;

    // Zero once disposed, which SQLite answers without harm.
    private nint _pointer = handle.DangerousGetHandle();
    private (int Preparation, ResultColumn[]? Columns) _described;
    private bool _holdsLargeValue;
    private List<byte[]>? _lent;

    public sqlite3_stmt Handle => handle;

    public bool IsRunning { get; private set; }

    public bool IsReadOnly { get; } = sqlite3_stmt_readonly(handle) != 0;

    /// <summary>How often a schema change has made SQLite prepare it again.</summary>
    public int Repreparations => sqlite3_stmt_status(handle, ReprepareCounter, 0);

    public bool WasReprepared => Repreparations != 0;

    public ResultColumn[] Columns
    {
        get
        {
            int preparation = Repreparations;
            if (_described.Columns is null || _described.Preparation != preparation)
                _described = (preparation, [.. Enumerable.Range(0, sqlite3_column_count(handle)).Select(Describe)]);
            return _described.Columns;
        }
    }

    public bool Step(IoMode io)
    {
        int result = io.CancellationToken.CanBeCanceled ? StepInterruptibly(io) : StepOnce();
        if (result is not (SQLITE_ROW or SQLITE_DONE))
            result = Retry(result, io);
        IsRunning = result == SQLITE_ROW;
        return IsRunning;
    }

    /// <summary>Ends the execution, and keeps the bound values.</summary>
    public void Rewind()
    {
        IsRunning = false;
        if (_exports is not null)
            _ = _exports.Reset(_pointer);
        else if (!handle.IsClosed)
            sqlite3_reset(handle);
    }

    /// <summary>Ends the execution, and frees large bound values.</summary>
    public void Reset()
    {
        if (_holdsLargeValue)
            Unbind();
        else
            Rewind();
    }

    /// <summary>Ends the execution, and drops all bound values.</summary>
    public void Unbind()
    {
        Rewind();
        if (!handle.IsClosed)
            sqlite3_clear_bindings(handle);
        _holdsLargeValue = false;
        _lent = null;
    }

    public void Bind(int index, SqlValue value) => database.Check(value.Kind switch
    {
        SqlValueKind.Null => sqlite3_bind_null(handle, index),
        SqlValueKind.Int64 => BindInteger(index, value.As<long>()),
        SqlValueKind.Int32 => BindInteger(index, value.As<int>()),
        SqlValueKind.Int16 => BindInteger(index, value.As<short>()),
        SqlValueKind.Boolean => BindInteger(index, value.As<bool>() ? 1 : 0),
        SqlValueKind.Double => BindReal(index, value.As<double>()),
        SqlValueKind.Single => BindReal(index, value.As<float>()),
        SqlValueKind.Bytes => BindRaw(index, (byte[])value.Reference!, asText: false),
        SqlValueKind.Other when value.Reference is TypedValue typed => typed.Text is null ? sqlite3_bind_null(handle, index) : BindText(index, typed.Text),
        _ => BindText(index, value.Reference as string ?? Format(index, value)),
    });

    /// <summary>
    /// Binds a value. Short ASCII text is spared SQLite's copy, and takes its room from the front of <paramref name="stack"/>.
    /// That memory must not move, nor be freed before <see cref="Unbind"/>.
    /// </summary>
    public void Bind(int index, in SqlValue value, scoped ref Span<byte> stack)
    {
        if (value.Reference is not string text || _exports is null || text.Length >= stack.Length || Ascii.FromUtf16(text, stack, out int length) != OperationStatus.Done)
        {
            Bind(index, value);
            return;
        }

        fixed (byte* bytes = stack)
            database.Check(_exports.BindText(_pointer, index, bytes, length, NoCopy));
        stack = stack[length..];
    }

    /// <summary>Gives an array for <see cref="BindBytes"/>. A large one never moves, so SQLite can use it without a copy.</summary>
    public static byte[] Allocate(int length) => GC.AllocateUninitializedArray<byte>(length, pinned: length > LargeValue);

    /// <summary>Binds a blob, or text in an encoding. The array is from <see cref="Allocate"/>, and must not change before <see cref="Reset"/>.</summary>
    public void BindBytes(int index, byte[] bytes, Encoding? text)
    {
        byte[] bound = text is null or UTF8Encoding ? bytes : Encoding.Convert(text, Encoding.UTF8, bytes);
        bool isLent = bound == bytes && bytes.Length > LargeValue;
        if (isLent)
        {
            _lent ??= [];
            _lent.Add(bytes);
        }

        database.Check(BindRaw(index, bound, text is not null, isLent ? NoCopy : CopyNow));
    }

    public void BindBlob(int index, ReadOnlySpan<byte> bytes) => database.Check(BindRaw(index, bytes, asText: false));

    public void BindZeros(int index, long length) => database.Check(sqlite3_bind_zeroblob(handle, index, (int)length));

    public long GetInt64(int ordinal) => sqlite3_column_int64(handle, ordinal);

    public ReadOnlySpan<byte> GetBlob(int ordinal) => sqlite3_column_blob(handle, ordinal);

    public SqlValue GetValue(int ordinal, bool isUtf8)
    {
        if (_exports is null)
            return GetValueSafely(ordinal, isUtf8);
        nint value = _exports.ColumnValue(_pointer, ordinal);
        int type = _exports.ValueType(value);
        if (type == SQLITE_INTEGER)
            return SqlValue.From(_exports.ValueInt64(value));
        if (type == SQLITE_FLOAT)
            return SqlValue.From(_exports.ValueDouble(value));
        if (type == SQLITE_NULL)
            return default;
        if (type == SQLITE_TEXT && !isUtf8)
            return GetValueSafely(ordinal, isUtf8);
        int length = _exports.ValueBytes(value);
        var bytes = new ReadOnlySpan<byte>(_exports.ValueBlob(value), length);
        SqlValue result = type == SQLITE_TEXT ? Decode(bytes) : SqlValue.From(bytes.ToArray());
        GC.KeepAlive(handle);
        return result;
    }

    public void Dispose()
    {
        _pointer = 0;
        handle.Dispose();
        _lent = null;
    }

    public static string Format(int index, SqlValue value) => value.ToObject() switch
    {
        decimal number => number.ToString("0.0###########################", Invariant),
        Guid guid => guid.ToString().ToUpperInvariant(),
        DateOnly date => date.ToString("yyyy-MM-dd", Invariant),
        TimeOnly time => time.ToString(time.Ticks % TimeSpan.TicksPerSecond == 0 ? "HH:mm:ss" : "HH:mm:ss.fffffff", Invariant),
        DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFF", Invariant),
        DateTimeOffset time => time.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFFzzz", Invariant),
        TimeSpan span => span.ToString("c", Invariant),
        Array { Rank: 1 } array => JsonArrays.Write(array, element => Format(index, element)),
        var other => throw Unbindable(index, $"a {other?.GetType().Name}"),
    };

    private static LobDriverException Unbindable(int index, string what) =>
        new(LobErrorCode.TypeMismatch, FormattableString.Invariant($"Parameter {index} is {what}, which SQLite cannot store. Bind it as text or bytes."));

    private static SqlValue Decode(ReadOnlySpan<byte> bytes)
    {
        try
        {
            return SqlValue.From(StrictUtf8.GetString(bytes));
        }
        catch (DecoderFallbackException)
        {
            // Concatenating blobs gives such text. It stays readable as the bytes that it is.
            return SqlValue.From(bytes.ToArray());
        }
    }

    private ResultColumn Describe(int ordinal) => new(sqlite3_column_name(handle, ordinal).utf8_to_string(), sqlite3_column_decltype(handle, ordinal).utf8_to_string() ?? "");

    private int StepOnce() => _exports is not null ? _exports.Step(_pointer) : sqlite3_step(handle);

    private SqlValue GetValueSafely(int ordinal, bool isUtf8) => sqlite3_column_type(handle, ordinal) switch
    {
        SQLITE_INTEGER => SqlValue.From(sqlite3_column_int64(handle, ordinal)),
        SQLITE_FLOAT => SqlValue.From(sqlite3_column_double(handle, ordinal)),

        // Text is read as bytes, because the text call stops at a NUL. Asking for the length first converts UTF-16.
        SQLITE_TEXT => Decode(isUtf8 || sqlite3_column_bytes(handle, ordinal) > 0 ? GetBlob(ordinal) : default),
        SQLITE_BLOB => SqlValue.From(GetBlob(ordinal).ToArray()),
        _ => default,
    };

    private int BindReal(int index, double value)
    {
        if (double.IsNaN(value))
            throw Unbindable(index, "NaN");
        return _exports is not null ? _exports.BindDouble(_pointer, index, value) : sqlite3_bind_double(handle, index, value);
    }

    private int BindInteger(int index, long value) => _exports is not null ? _exports.BindInt64(_pointer, index, value) : sqlite3_bind_int64(handle, index, value);

    private int BindText(int index, string text)
    {
        if (text.Length > MaxTextOnStack)
            return BindRaw(index, StrictUtf8.GetBytes(text), asText: true);
        Span<byte> bytes = stackalloc byte[text.Length * MaxUtf8BytesPerChar];
        return BindRaw(index, bytes[..StrictUtf8.GetBytes(text, bytes)], asText: true);
    }

    private int BindRaw(int index, ReadOnlySpan<byte> bytes, bool asText, nint keeping = CopyNow)
    {
        _holdsLargeValue |= bytes.Length > LargeValue;

        // On the way from UTF-8 into a UTF-16 database, SQLite replaces these two characters. It drops the mark before UTF-16 text.
        if (asText && bytes.Contains((byte)0xEF) && (bytes.IndexOf("\uFFFE"u8) >= 0 || bytes.IndexOf("\uFFFF"u8) >= 0))
            return sqlite3_bind_text16(handle, index, "\uFEFF" + StrictUtf8.GetString(bytes));
        if (_exports is null || bytes.IsEmpty)
            return asText ? sqlite3_bind_text(handle, index, bytes) : sqlite3_bind_blob(handle, index, bytes);
        fixed (byte* start = bytes)
            return (asText ? _exports.BindText : _exports.BindBlob)(_pointer, index, start, bytes.Length, keeping);
    }

    // Interrupting a write would roll the caller's whole transaction back, so such a write runs to its end.
    private int StepInterruptibly(IoMode io)
    {
        database.Progress.StopOn(IsReadOnly || database.MayLoseTransaction || !database.InTransaction ? io.CancellationToken : default);
        int result = StepOnce();
        database.Progress.StopOn(default);
        return result;
    }

    private int Retry(int result, IoMode io)
    {
        for (long waitingSince = 0; !database.Succeeded(result, ref waitingSince, io); result = StepInterruptibly(io))
        {
            if (SqliteDatabase.PrimaryCode(result) == SQLITE_LOCKED)
                sqlite3_reset(handle);
        }

        return result;
    }
}
