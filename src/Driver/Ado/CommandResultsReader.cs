using System.Collections.ObjectModel;
using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;
using LobDriver.Cursors;
using LobDriver.Execution;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Ado;

/// <summary>The results of an ADO.NET command, where the driver holds them. It throws what a provider's reader would.</summary>
internal sealed class CommandResultsReader(ConnectionSession session, CommandResult[] results, int recordsAffected)
    : ResultSetDataReader(results.FirstOrDefault()?.Rows ?? OpenResult.Empty(session))
{
    private int _current;
    private bool _isClosed;

    /// <summary>What made the results, and closes with them.</summary>
    public StatementRunner? Runner { get; init; }

    /// <summary>What ended the results early. It is thrown once, by the call that reaches it or else by closing.</summary>
    public ExceptionDispatchInfo? Failure { get; set; }

    /// <summary>Whether the failure came among the rows of the last result, rather than after them.</summary>
    public bool FailedInRows { get; init; }

    public override bool HasRows => Schema?.HasRows ?? base.HasRows;

    public override bool IsClosed => _isClosed || session.IsClosed;

    public override int RecordsAffected => recordsAffected;

    private ProviderSchema? Schema => results.ElementAtOrDefault(_current)?.Schema;

    public override bool NextResult() => IoMode.Result(NextResultAsync(IoMode.Sync));

    public override Task<bool> NextResultAsync(CancellationToken cancellationToken) => NextResultAsync(IoMode.Async(cancellationToken)).AsTask();

    [SuppressMessage("Usage", "CA2201", Justification = "ADO.NET specifies this exception.")]
    public override int GetOrdinal(string name)
    {
        try
        {
            // A provider tries the exact spelling first.
            return Enumerable.Range(0, FieldCount).FirstOrDefault(ordinal => GetName(ordinal) == name, -1) is >= 0 and var exact ? exact : base.GetOrdinal(name);
        }
        catch (ArgumentException missing) when (name is not null)
        {
            throw new IndexOutOfRangeException(missing.Message, missing);
        }
    }

    public override string GetDataTypeName(int ordinal) => Schema is null ? base.GetDataTypeName(ordinal) : Rows.Columns.Fetched[ordinal].TypeName;

    [UnconditionalSuppressMessage("Trimming", "IL2063", Justification = "Only a DataTable reflects on the type, and only if it is an INullable.")]
    [return: DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicFields | DynamicallyAccessedMemberTypes.PublicProperties)]
    public override Type GetFieldType(int ordinal)
    {
        Type declared = Schema?.FieldTypes[ordinal] ?? base.GetFieldType(ordinal);
        if (results.ElementAtOrDefault(_current)?.LatestTypes is not { } latest)
            return declared;

        if (Rows.Cursor.IsReadable && Rows.Cursor.GetValue(ordinal).ToObject() is { } value)
            latest[ordinal] = value.GetType();

        if (latest[ordinal] is { } seen)
            return seen;
        if (declared != typeof(object))
            return declared;
        return GetDataTypeName(ordinal).Length == 0 ? typeof(byte[]) : typeof(string);
    }

    public override DataTable GetSchemaTable() => Schema?.Table?.Copy() ?? base.GetSchemaTable();

    public override ReadOnlyCollection<DbColumn> GetColumnSchema() => Schema?.Columns ?? base.GetColumnSchema();

    // A stored row keeps small integers, characters and streams in a wider form.
    public override object GetValue(int ordinal) =>
        Schema?.FieldTypes[ordinal] is { } type && (Type.GetTypeCode(type) is TypeCode.Byte or TypeCode.SByte or TypeCode.UInt16 or TypeCode.Char || type == typeof(Stream))
            ? IoMode.Result(Rows.Values.GetObjectAsync(ordinal + 1, type, IoMode.Sync)) ?? DBNull.Value
            : base.GetValue(ordinal);

    public override async ValueTask<bool> ReadAsync(IoMode io)
    {
        if (await AdoCalls.AsProviderAsync(base.ReadAsync(io)).ConfigureAwait(false))
            return true;
        if (FailedInRows && _current == results.Length - 1)
            ThrowIfFailed();
        return false;
    }

    public override ValueTask<T> GetAsync<T>(int ordinal, IoMode io) => AdoCalls.AsProviderAsync(base.GetAsync<T>(ordinal, io));

    protected override async ValueTask CloseAsync(IoMode io)
    {
        if (_isClosed)
            return;
        _isClosed = true;
        await AdoCalls.AsProviderAsync(CloseAllAsync(io)).ConfigureAwait(false);
        ThrowIfFailed();
    }

    private async ValueTask<bool> CloseAllAsync(IoMode io)
    {
        await base.CloseAsync(io).ConfigureAwait(false);
        foreach (CommandResult result in results)
            await result.Rows.DisposeAsync(io).ConfigureAwait(false);
        if (Runner is not null)
            await Runner.CloseAsync(io).ConfigureAwait(false);
        return true;
    }

    private async ValueTask<bool> NextResultAsync(IoMode io)
    {
        ObjectDisposedException.ThrowIf(IsClosed, typeof(DbDataReader));
        io.ThrowIfCancelled();
        await base.CloseAsync(io).ConfigureAwait(false);
        _current = Math.Min(_current + 1, results.Length);
        Show(_current < results.Length ? results[_current].Rows : OpenResult.Empty(session));
        if (_current == results.Length)
            ThrowIfFailed();
        return _current < results.Length;
    }

    private void ThrowIfFailed()
    {
        ExceptionDispatchInfo? failure = Failure;
        Failure = null;
        failure?.Throw();
    }
}
