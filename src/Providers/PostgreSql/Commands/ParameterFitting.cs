using System.Data;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>
/// Fits one statement's values to their places where the server would not: it casts text to no other type by itself, and takes
/// a local time to be in the session's zone.
/// </summary>
internal sealed partial class ParameterFitting(SessionState session, SqlStatement sql)
{
    private readonly Dictionary<int, uint> _askedTypes = [];
    private TypeProbe? _probe;
    private PgColumn?[]? _columns;
    private long _epoch;

    /// <summary>Whether the server has named an oid column for a parameter of this execution.</summary>
    public bool MetOidColumn => _askedTypes.ContainsValue(PgTypes.Oid);

    public TypeProbe Probe => _probe ??= new TypeProbe(session, sql);

    private ParameterPlaces Places => field ??= new ParameterPlaces(sql);

    /// <summary>Starts an execution, or a batch of them.</summary>
    public void Begin()
    {
        _askedTypes.Clear();
        _probe?.Forget();
        if (_epoch != session.Context.SchemaEpoch)
            _columns = null;
    }

    /// <summary>Notes a failure. If an out-of-date description may have caused it, that is forgotten.</summary>
    /// <returns>Whether it is worth running the statement again, of which nothing has run.</returns>
    public bool Doubt(PostgresException failure)
    {
        bool isMismatch = failure.SqlState == PostgresErrorCodes.DatatypeMismatch;
        bool mayComeOfOldType = isMismatch || failure.SqlState == PostgresErrorCodes.InvalidTextRepresentation;
        if (!mayComeOfOldType || _columns is null || Places.Table is not { } table)
            return false;

        session.Catalog.Forget(table);
        _columns = null;
        return isMismatch && failure.Where is null;
    }

    public async ValueTask<ReadOnlyMemory<SqlValue>> FitAsync(ReadOnlyMemory<SqlValue> values, IoMode io)
    {
        SqlValue[]? fitted = null;
        for (int i = 0; i < values.Length; i++)
        {
            if (!MayNeedFitting(values.Span[i]))
                continue;

            _columns ??= await FindColumnsAsync(io).ConfigureAwait(false);
            SqlValue? changed = values.Span[i].Reference switch
            {
                string text => await FitTextAsync(i, text, values, io).ConfigureAwait(false),
                TypedValue => _columns[i] is null ? null : default(SqlValue),
                _ => await FitLocalTimeAsync(i, values, io).ConfigureAwait(false),
            };
            if (changed is null)
                continue;

            fitted ??= values.ToArray();
            fitted[i] = changed.Value;
        }

        return fitted ?? values;
    }

    // Untyped text is right for a column of any type but bytea, which reads escapes in it, and oid, which reads a number.
    private static bool SuitsAnyType(string text) => !text.Contains('\\', StringComparison.Ordinal) && !WholeNumber().IsMatch(text);

    [GeneratedRegex(@"\A\s*[-+]?[0-9][0-9A-Fa-fXx]*\s*\z")]
    private static partial Regex WholeNumber();

    private static SqlValue Untyped(string text) => SqlValue.FromObject(new TypedValue(text, DbType.Object));

    private bool MayNeedFitting(SqlValue value)
    {
        bool isNullText = value.Reference is TypedValue { Text: null } typed && PgParameters.IsText(typed.Type);
        if (value.Reference is string || isNullText)
            return sql.Effect == SqlEffect.Changes;
        return LocalTimes.WouldShift(value, session.Wire.Connection);
    }

    private async ValueTask<PgColumn?[]> FindColumnsAsync(IoMode io)
    {
        _epoch = session.Context.SchemaEpoch;
        IReadOnlyList<ColumnInfo?>? columns = await ColumnsInAsync(fresh: false, io).ConfigureAwait(false) ?? await ColumnsInAsync(fresh: true, io).ConfigureAwait(false);
        return columns is null ? new PgColumn?[sql.ParameterCount] : [.. columns.Cast<PgColumn?>()];
    }

    private async ValueTask<IReadOnlyList<ColumnInfo?>?> ColumnsInAsync(bool fresh, IoMode io) =>
        Places.Table is { } name && await session.Catalog.DescribeAsync(name, fresh, io).ConfigureAwait(false) is { } table ? Places.ColumnsIn(table) : null;

    // The description may be out of date, so the server is asked wherever a mistake would go unnoticed.
    private async ValueTask<SqlValue?> FitTextAsync(int parameter, string text, ReadOnlyMemory<SqlValue> values, IoMode io)
    {
        if (_columns![parameter] is not { } column)
            return null;
        if (column.TakesText)
        {
            bool mayHaveBeenRetypedHere = _epoch > 0;
            return mayHaveBeenRetypedHere && SuitsAnyType(text) ? Untyped(text) : null;
        }

        bool isCertain = column.Kind == LobColumnKind.None && SuitsAnyType(text);
        uint asked = isCertain ? 0 : await AskTypeAsync(parameter, values, io).ConfigureAwait(false);
        uint type = asked == 0 ? column.BaseType : asked;
        if (type == PgTypes.Oid)
            await RefuseOidOfObjectAsync(parameter, text, io).ConfigureAwait(false);
        return type is PgTypes.Bytea or PgTypes.Oid ? SqlValue.From(Encoding.UTF8.GetBytes(text)) : Untyped(text);
    }

    // GetString gives an oid column's number, and storing that as the content would lose the value.
    private async ValueTask RefuseOidOfObjectAsync(int parameter, string text, IoMode io)
    {
        if (!uint.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out uint oid))
            return;

        NpgsqlBatchCommand query = PgIo.Command("SELECT FROM pg_catalog.pg_largeobject_metadata WHERE oid = $1", PgIo.Oid(oid));
        if (await session.Wire.QueryAsync(query, reader => reader.ReadAsync(io), io).ConfigureAwait(false))
        {
            throw new LobDriverException(LobErrorCode.TypeMismatch, FormattableString.Invariant(
                $"Parameter {parameter + 1} is text for an oid column, and spells the OID of a large object. Use SetInt64 to store that OID, or SetCharacterStream to store the text."));
        }
    }

    private async ValueTask<SqlValue?> FitLocalTimeAsync(int parameter, ReadOnlyMemory<SqlValue> values, IoMode io)
    {
        // Inside a function or arithmetic, the server's preference for timestamptz would change what the statement means.
        if (_columns![parameter] is null && !Places.IsComparedOrCast(parameter))
            return null;

        // The two disagree if the description is out of date, or in a place such as coalesce(?, now()). The column then decides.
        uint type = await AskTypeAsync(parameter, values, io).ConfigureAwait(false);
        if (_columns[parameter] is { } described && described.BaseType != type)
        {
            var current = (PgColumn?)(await ColumnsInAsync(fresh: true, io).ConfigureAwait(false))?[parameter];
            type = current?.BaseType ?? type;
            _columns[parameter] = current;
            _askedTypes[parameter] = type;
        }

        return type is PgTypes.TimestampTz or PgTypes.TimestampTzArray ? LocalTimes.ToUniversal(values.Span[parameter]) : null;
    }

    /// <summary>Asks the server which type a parameter's place calls for; 0 if it cannot tell.</summary>
    private async ValueTask<uint> AskTypeAsync(int parameter, ReadOnlyMemory<SqlValue> values, IoMode io)
    {
        if (_askedTypes.TryGetValue(parameter, out uint known))
            return known;

        // Every value for a column goes untyped, or another that is yet to be fitted could fail the question.
        int[] untyped = [.. Enumerable.Range(0, values.Length).Where(i => i == parameter || (_columns![i] is not null && MayNeedFitting(values.Span[i])))];
        SqlValue[] asked = values.ToArray();
        foreach (int i in untyped)
            asked[i] = default;
        uint[] types = await Probe.FindAsync(asked, io).ConfigureAwait(false);
        foreach (int i in untyped)
            _askedTypes[i] = types[i];
        return types[parameter];
    }
}
