using System.Data;
using System.Globalization;
using System.Text;
using Oracle.ManagedDataAccess.Types;

namespace LobDriver.Oracle;

/// <summary>Makes the parameters of one execution, and owns the LOBs among them.</summary>
internal sealed class Binding(OraWire wire, OraCatalog catalog, SqlStatement sql)
{
    private OraTable? _table;

    public TemporaryLobs Lobs { get; } = new(wire);

    public static string NameOf(int parameter) => string.Create(CultureInfo.InvariantCulture, $"p{parameter + 1}");

    /// <summary>Gives the column that a 0-based parameter goes straight into, if the SQL proves one.</summary>
    public async ValueTask<OraColumn?> TargetAsync(int parameter, IoMode io)
    {
        if (SqlWrite.Parse(sql) is not { } write)
            return null;
        _table ??= await catalog.DescribeAsync(write.Table, fresh: true, io).ConfigureAwait(false);
        if (_table is not { } table)
            return null;
        string? name = write.SoleTarget(parameter, [.. table.Columns.Select(column => column.Name)]);
        return table.Columns.FirstOrDefault(column => column.Name == name);
    }

    public async ValueTask<OracleParameter> BindAsync(int parameter, SqlValue value, IoMode io)
    {
        string name = NameOf(parameter);
        if (value.Reference is OracleParameter given)
        {
            var copy = (OracleParameter)given.Clone();
            copy.ParameterName = name;
            return copy;
        }

        if (value.Reference is NativeRef reference)
            return await BindRefAsync(name, reference, io).ConfigureAwait(false);
        if (value.Reference is not RoutineArgument argument)
            return (await ConvertAsync(value, async () => (await TargetAsync(parameter, io).ConfigureAwait(false))?.Type, io).ConfigureAwait(false)).ToParameter(name);

        OracleDbType? declared = OraTypes.Bound(argument.TypeName);
        Bind input = declared == OracleDbType.Boolean && argument.Value.Kind is SqlValueKind.Boolean or SqlValueKind.Null
            ? new Bind(OracleDbType.Boolean, argument.Value.ToObject())
            : await ConvertAsync(argument.Value, () => new(declared), io).ConfigureAwait(false);
        if (argument.Direction == ParameterDirection.Input)
            return (input.Value is null && declared is { } typeOfNull ? input with { Type = typeOfNull } : input).ToParameter(name);

        OracleDbType type = declared ?? throw new LobDriverException(
            LobErrorCode.TypeMismatch, $"The routine gives a value of type {argument.TypeName}, which cannot be read. Call it through a DbCommand.");
        return argument.Direction == ParameterDirection.InputOutput ? input.ToInputOutput(name, type) : Bind.Output(name, type);
    }

    // ODP.NET takes a REF in hex, given the name of the type that it points to.
    private async ValueTask<OracleParameter> BindRefAsync(string name, NativeRef reference, IoMode io)
    {
        const string TypeSql = "SELECT table_type_owner || '.' || table_type FROM all_object_tables WHERE owner = :owner AND table_name = :name";
        OracleParameter parameter = new Bind(OracleDbType.Ref, reference.Value).ToParameter(name);
        parameter.UdtTypeName = await wire.QueryAsync(TypeSql, [("owner", reference.Table.Schema), ("name", reference.Table.Name)], io).ConfigureAwait(false) is [[{ Reference: string type }]]
            ? type
            : throw new LobDriverException(LobErrorCode.InvalidSql, $"The Ref points into {reference.Table.Name}, which is no object table here.");
        return parameter;
    }

    private async ValueTask<Bind> ConvertAsync(SqlValue value, Func<ValueTask<OracleDbType?>> target, IoMode io) => value.Reference switch
    {
        string or TypedValue { Text: not null } => await TextAsync(value.Reference as string ?? ((TypedValue)value.Reference).Text!, national: false, target, io).ConfigureAwait(false),
        LobInput input => await InputAsync(input, target, io).ConfigureAwait(false),
        _ when Bind.Of(value) is { } simple => simple,
        byte[] bytes => await Lobs.UploadAsync(new PrefixedSource(bytes), OracleDbType.Blob, null, io).ConfigureAwait(false),
        var other => throw new LobDriverException(LobErrorCode.TypeMismatch, $"A parameter of type {other!.GetType().Name} cannot be sent to Oracle. Bind it as text or bytes."),
    };

    private async ValueTask<Bind> TextAsync(string text, bool national, Func<ValueTask<OracleDbType?>> target, IoMode io)
    {
        bool isHeld = national || wire.CharacterSet.Holds(text);
        OracleDbType? type = text.Length == 0 || !isHeld || Bind.MayBeBfile(text) ? await target().ConfigureAwait(false) : null;
        if (type == OracleDbType.BFile && BfileName.Parse(text) is { } file)
            return new Bind(OracleDbType.BFile, Lobs.Own(new OracleBFile(wire.Connection, file.Alias, file.FileName)));
        national |= type is OracleDbType.NVarchar2 or OracleDbType.NClob;
        if (!national)
            wire.CharacterSet.ThrowUnlessHeld(text, 0);

        // Empty text is NULL to Oracle, unless it is a LOB.
        bool isEmptyLob = text.Length == 0 && type is OracleDbType.Clob or OracleDbType.NClob;
        if (Bind.IsShort(text, national) && !isEmptyLob)
            return new Bind(national ? OracleDbType.NVarchar2 : OracleDbType.Varchar2, text.Length > 0 ? text : null);
        return await Lobs.UploadAsync(new PrefixedSource(Encoding.Unicode.GetBytes(text)), national ? OracleDbType.NClob : OracleDbType.Clob, null, io).ConfigureAwait(false);
    }

    // A short value goes as RAW or VARCHAR2, which saves three round trips and also suits columns of those types.
    private async ValueTask<Bind> InputAsync(LobInput input, Func<ValueTask<OracleDbType?>> target, IoMode io)
    {
        LobSource<byte> source = await input.OpenAsync(Encoding.Unicode, allowNul: true, io).ConfigureAwait(false);
        byte[] start = new byte[input.IsText ? (Bind.MaxVarchar + 1) * sizeof(char) : Bind.MaxRaw + 1];
        int count = await source.ReadAsync(start, io).ConfigureAwait(false);
        if (count > 0 && count < start.Length)
            return input.IsText ? await TextAsync(Encoding.Unicode.GetString(start, 0, count), input.IsNational, target, io).ConfigureAwait(false) : new Bind(OracleDbType.Raw, start[..count]);

        OracleDbType type = await LobTypeAsync(input, target).ConfigureAwait(false);
        var whole = new PrefixedSource(start.AsMemory(0, count), count == 0 ? null : source);
        return await Lobs.UploadAsync(whole, type, type == OracleDbType.Clob ? wire.CharacterSet : null, io).ConfigureAwait(false);
    }

    private async ValueTask<OracleDbType> LobTypeAsync(LobInput input, Func<ValueTask<OracleDbType?>> target)
    {
        if (!input.IsText)
            return OracleDbType.Blob;
        if (input.IsNational)
            return OracleDbType.NClob;
        bool needsNational = !wire.CharacterSet.IsUnicode && await target().ConfigureAwait(false) == OracleDbType.NClob;
        return needsNational ? OracleDbType.NClob : OracleDbType.Clob;
    }
}
