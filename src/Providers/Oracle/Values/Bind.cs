using System.Data;
using System.Text;
using Oracle.ManagedDataAccess.Types;

namespace LobDriver.Oracle;

/// <summary>A value as ODP.NET is to bind it, with null for NULL. The type is always given, since one that is inferred fails for long values.</summary>
internal readonly record struct Bind(OracleDbType Type, object? Value)
{
    /// <summary>The most bytes that SQL takes as RAW.</summary>
    public const int MaxRaw = 2000;

    /// <summary>The most bytes that SQL takes as VARCHAR2.</summary>
    public const int MaxVarchar = 4000;

    /// <summary>The most bytes of either in PL/SQL.</summary>
    public const int MaxInBlock = 32767;

    public static Bind Number(long value) => new(OracleDbType.Int64, value);

    /// <summary>Gives the form of a value that needs no LOB and no knowledge of its target; else null.</summary>
    public static Bind? Of(SqlValue value) => value.ToObject() switch
    {
        null => new(OracleDbType.Varchar2, null),
        bool flag => Number(flag ? 1 : 0),
        short or int or long => Number(value.Whole!.Value),
        decimal number => new(OracleDbType.Decimal, number),
        float number => new(OracleDbType.BinaryFloat, number),
        double number => new(OracleDbType.BinaryDouble, number),
        Guid id => new(OracleDbType.Raw, id.ToByteArray()),
        DateOnly date => new(OracleDbType.Date, date.ToDateTime(default)),
        TimeOnly time => new(OracleDbType.IntervalDS, time.ToTimeSpan()),
        TimeSpan span => new(OracleDbType.IntervalDS, span),

        // A TIMESTAMP would keep a DATE column's index from being used.
        DateTime time => new(time.Ticks % TimeSpan.TicksPerSecond == 0 ? OracleDbType.Date : OracleDbType.TimeStamp, time),
        DateTimeOffset time => new(OracleDbType.TimeStampTZ, new OracleTimeStampTZ(time.DateTime, FormattableString.Invariant($"{time:zzz}"))),
        byte[] { Length: > 0 and <= MaxRaw } bytes => new(OracleDbType.Raw, bytes),
        string text => OfText(text),
        TypedValue { Text: { } text } => OfText(text),
        TypedValue typed => new(TypeOfNull(typed.Type), null),
        _ => null,
    };

    public static bool IsShort(string text, bool national) => text.Length <= MaxVarchar && (national ? text.Length * sizeof(char) : Encoding.UTF8.GetByteCount(text)) <= MaxVarchar;

    public static bool MayBeBfile(string text) => text.StartsWith("{\"bfile\":", StringComparison.Ordinal);

    public static OracleParameter Output(string name, OracleDbType type, int size = MaxInBlock) => new(name, type, ParameterDirection.Output)
    {
        Size = type switch
        {
            OracleDbType.NVarchar2 => Math.Min(size, MaxInBlock / sizeof(char)),
            OracleDbType.Varchar2 or OracleDbType.Raw or OracleDbType.Long or OracleDbType.LongRaw => size,
            _ => 0,
        },
    };

    public OracleParameter ToParameter(string name) => new(name, Type, Value ?? DBNull.Value, ParameterDirection.Input);

    /// <summary>A LOB keeps its own type, which PL/SQL converts to the declared one and back.</summary>
    public OracleParameter ToInputOutput(string name, OracleDbType declared)
    {
        OracleParameter parameter = Output(name, Value is Stream ? Type : declared);
        (parameter.Direction, parameter.Value) = (ParameterDirection.InputOutput, Value ?? DBNull.Value);
        return parameter;
    }

    private static Bind? OfText(string text) => text.Length > 0 && IsShort(text, national: false) && !MayBeBfile(text) ? new(OracleDbType.Varchar2, text) : null;

    private static OracleDbType TypeOfNull(DbType type) => type switch
    {
        DbType.Binary or DbType.Guid => OracleDbType.Raw,
        DbType.Date => OracleDbType.Date,
        DbType.Time => OracleDbType.IntervalDS,
        DbType.DateTime or DbType.DateTime2 => OracleDbType.TimeStamp,
        DbType.DateTimeOffset => OracleDbType.TimeStampTZ,
        DbType.String or DbType.AnsiString or DbType.StringFixedLength or DbType.AnsiStringFixedLength or DbType.Xml or DbType.Object => OracleDbType.Varchar2,
        _ => OracleDbType.Decimal,
    };
}
