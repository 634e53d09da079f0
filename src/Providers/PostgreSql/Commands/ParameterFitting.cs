using System.Data;
using System.Globalization;
using System.Text;
using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>
/// Fits one statement's values to their places where the server would not: it casts text to no other type by itself, and takes
/// a local time to be in the session's zone.
/// </summary>
internal sealed class ParameterFitting(PgSession session, SqlStatement sql)
{
    private readonly Dictionary<int, uint> _askedTypes = [];
    private PgColumn?[]? _columns;
    private long _epoch;

    /// <summary>Whether the server has named an oid column for a parameter of this execution.</summary>
    public bool MetOidColumn => _askedTypes.ContainsValue(PgTypes.Oid);

    private ParameterPlaces Places => field ??= new ParameterPlaces(sql);

    /// <summary>Starts an execution, or a batch of them.</summary>
    public void Begin()
    {
        _askedTypes.Clear();
        if (_epoch != session.Context.SchemaEpoch)
            _columns = null;
    }

    /// <summary>Notes a failure. Gives true if an out-of-date description may have caused it, which is then forgotten.</summary>
    public bool Doubt(Exception failure)
    {
        if (_columns is null || Places.Table is not { } table || failure is not PostgresException { SqlState: PostgresErrorCodes.DatatypeMismatch, Where: null })
            return false;

        session.Catalog.Forget(table);
        _columns = null;
        return true;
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

    private static bool IsOid(string text, out uint oid) => uint.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out oid);

    private bool MayNeedFitting(SqlValue value) => value.Reference is string or TypedValue { Text: null }
        ? sql.Effect == SqlEffect.Changes
        : LocalTimes.WouldShift(value, session.Wire.Connection);

    private async ValueTask<PgColumn?[]> FindColumnsAsync(IoMode io)
    {
        _epoch = session.Context.SchemaEpoch;
        PgTable? table = Places.Table is { } name ? await session.Catalog.DescribeAfterOwnChangesAsync(name, _epoch, io).ConfigureAwait(false) : null;
        return table is null ? new PgColumn?[sql.ParameterCount] : [.. Places.ColumnsIn(table).Cast<PgColumn?>()];
    }

    private async ValueTask<SqlValue?> FitTextAsync(int parameter, string text, ReadOnlyMemory<SqlValue> values, IoMode io)
    {
        if (_columns![parameter] is not { Kind: not LobColumnKind.Text } column)
            return null;

        // The description may be out of date. Untyped text is right for any column but these two, which read escapes and numbers in it.
        bool typeMatters = column.Kind != LobColumnKind.None || text.Contains('\\', StringComparison.Ordinal) || IsOid(text, out _);
        uint type = typeMatters ? await AskTypeAsync(parameter, values, io).ConfigureAwait(false) : column.BaseType;
        if (type == PgTypes.Oid)
            await RefuseOidOfObjectAsync(parameter, text, io).ConfigureAwait(false);
        return type is PgTypes.Bytea or PgTypes.Oid ? SqlValue.From(Encoding.UTF8.GetBytes(text)) : SqlValue.FromObject(new TypedValue(text, DbType.Object));
    }

    // GetString gives an oid column's number, and storing that as the content would lose the value.
    private async ValueTask RefuseOidOfObjectAsync(int parameter, string text, IoMode io)
    {
        if (!IsOid(text, out uint oid))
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
        uint type = await AskTypeAsync(parameter, values, io).ConfigureAwait(false);
        return type is PgTypes.TimestampTz or PgTypes.TimestampTzArray ? LocalTimes.ToUniversal(values.Span[parameter]) : null;
    }

    /// <summary>Asks the server which type a parameter's place calls for; 0 if it cannot tell.</summary>
    private async ValueTask<uint> AskTypeAsync(int parameter, ReadOnlyMemory<SqlValue> values, IoMode io)
    {
        if (_askedTypes.TryGetValue(parameter, out uint known))
            return known;

        // Every value for a column goes untyped, or another that is yet to be fitted could fail the question.
        int[] untyped = [.. Enumerable.Range(0, values.Length).Where(i => i == parameter || _columns![i] is not null)];
        SqlValue[] asked = values.ToArray();
        Array.ForEach(untyped, i => asked[i] = default);
        (uint Oid, string)[] types = await ParameterTargets.FindAsync(session, sql, asked, io).ConfigureAwait(false);
        Array.ForEach(untyped, i => _askedTypes[i] = types[i].Oid);
        return types[parameter].Oid;
    }
}
