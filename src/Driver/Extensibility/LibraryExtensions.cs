using System.Diagnostics.CodeAnalysis;
using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Session;
using LobDriver.Values;

namespace LobDriver.Extensibility;

/// <summary>What a library on top of the driver needs beyond the everyday API, such as one that keeps objects in step with rows.</summary>
/// <remarks>Each call shares its connection's rule of one caller at a time.</remarks>
public static class LibraryExtensions
{
    /// <summary>Gives the provider, which says which database this is and how its SQL is spelled.</summary>
    public static LobProvider GetProvider(this LobConnection connection) => connection.Provider;

    /// <summary>Whether there is a transaction, even one begun by SQL or by a TransactionScope.</summary>
    public static async ValueTask<bool> IsInTransactionAsync(this LobConnection connection, IoMode io) =>
        connection.Session.InTransaction || await AskIfInTransactionAsync(connection, io).ConfigureAwait(false);

    /// <summary>Gives a value to keep with what you cache. It differs after a rollback, a change of the schema or a reopening. Its parts mean nothing by themselves.</summary>
    public static (object Opening, long Changes) GetCacheStamp(this LobConnection connection) => (connection.Session, connection.Session.SchemaEpoch);

    /// <summary>Whether <see cref="GetCacheStamp"/> would show a rollback of what is read now. It may not in a transaction begun by SQL or by a TransactionScope.</summary>
    public static async ValueTask<bool> CanCacheAsync(this LobConnection connection, IoMode io) =>
        connection.Session.InTransaction || !await AskIfInTransactionAsync(connection, io).ConfigureAwait(false);

    /// <summary>Marks the present point of the open transaction. Call it just after a command has succeeded there.</summary>
    /// <param name="connection">The connection.</param>
    /// <param name="onEnded">
    /// Is called whenever marks of this transaction meet their fate, unless a TransactionScope ends them. It must not use the connection.
    /// The driver holds it weakly, so keep it in a field. One that is given again is still called once.
    /// </param>
    public static WorkMark MarkWork(this LobConnection connection, Action? onEnded = null)
    {
        ConnectionSession session = connection.Session;
        SqlStatement? probe = AbortProbe.SqlFor(connection) is { } sql ? session.Scripts.Parse(sql)[0] : null;
        return new WorkMark(session.Watch.Mark(onEnded, probe));
    }

    /// <summary>Asks whether the transaction of the pending marks has ended out of the driver's sight. If so, their fate is <see cref="WorkFate.Unknown"/>.</summary>
    public static async ValueTask RefreshMarksAsync(this LobConnection connection, IoMode io)
    {
        if (connection.Wrapped.OpenSession is not { Watch.MayHaveEndedUnseen: true } session)
            return;
        await session.RunAsync(
            async () =>
            {
                await session.BeforeCommandAsync(SqlEffect.Reads, io).ConfigureAwait(false);
                await session.Watch.NoticeUnseenEndAsync(io).ConfigureAwait(false);
            },
            io).ConfigureAwait(false);
    }

    /// <summary>Where rows have no locks, keeps other writers out of a table's whole database until the transaction ends.</summary>
    /// <returns>False if rows have locks, which FOR UPDATE takes.</returns>
    public static ValueTask<bool> LockDatabaseAsync(this LobConnection connection, SqlName table, bool wait, IoMode io) =>
        connection.Session.RunAsync(() => connection.Session.ProviderSession.LockDatabaseAsync(table, wait, io), io);

    /// <summary>Runs a batch without a savepoint of its own, which is faster. Call it inside a <see cref="WorkScope"/>, and roll that back if it fails.</summary>
    /// <returns>How many rows each entry changed.</returns>
    public static ValueTask<long[]> ExecuteBatchInScopeAsync(this StatementBase statement, IoMode io) => statement.ExecuteBatchAsync(io, isUndoneByCaller: true);

    /// <summary>Copies a value and its content type into a temporary LOB, which the caller disposes.</summary>
    public static async ValueTask<Lob> CopyToTemporaryAsync(this LobConnection connection, Lob source, IoMode io)
    {
        Lob copy = source is Clob ? connection.CreateClob() : connection.CreateBlob();
        try
        {
            if (io.IsAsync)
                await CopyAsync(source, copy, io.CancellationToken).ConfigureAwait(false);
            else
                Copy(source, copy);
            string? contentType = io.IsAsync ? await source.GetContentTypeAsync(io.CancellationToken).ConfigureAwait(false) : source.GetContentType();
            ((TemporaryStorage)copy.Core.Identity).ContentType = contentType;
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    /// <summary>Whether a locator is still alive: it has not been disposed, and its connection has not closed.</summary>
    public static bool IsUsable(this Lob lob) => lob.Core.IsUsable;

    /// <summary>Reads a value as <see cref="ResultRow.GetObject(ColumnKey, Type)"/> does, without a task for each value that has come with the row.</summary>
    public static ValueTask<object?> ReadValueAsync(this ResultRow row, ColumnKey column, Type type, IoMode io) => row.GetObjectAsync(column, type, io);

    /// <summary>Gives what came with the row for a LOB, such as its start and its length, and fetches nothing. If two runs of a query differ in an element, the value has changed.</summary>
    public static object?[] GetLobFingerprint(this ResultRow row, ColumnKey column)
    {
        int ordinal = row.Result.Columns.Resolve(column);
        object? start = row.Result.Cursor.GetValue(ordinal).ToObject();
        if (row.Result.Columns.Traced(ordinal)?.Length is not { } length)
            return [start, null];
        return [start, row.Result.Cursor.GetValue(row.Result.Columns.Ordinal(length)).ToObject()];
    }

    /// <summary>Converts a value that is not NULL by the rules of a result set's getters.</summary>
    /// <param name="value">The value.</param>
    /// <param name="type">The type that is wanted.</param>
    /// <param name="result">The converted value.</param>
    /// <param name="reason">Why it does not fit, as a clause for a message.</param>
    public static bool TryConvert(this SqlValue value, Type type, [NotNullWhen(true)] out object? result, [NotNullWhen(false)] out string? reason)
    {
        try
        {
            (result, reason) = (ValueConverter.To(type, value)!, null);
            return true;
        }
        catch (ConversionException failure)
        {
            (result, reason) = (null, failure.Message);
            return false;
        }
    }

    /// <summary>Makes a pointer to the row of a table in which a key's columns have these values, none of them null.</summary>
    public static Ref CreateRef(this SqlName table, IReadOnlyList<string> keyColumns, ReadOnlySpan<object> keyValues)
    {
        ArgumentOutOfRangeException.ThrowIfZero(keyValues.Length, nameof(keyValues));
        ArgumentOutOfRangeException.ThrowIfNotEqual(keyValues.Length, keyColumns.Count, nameof(keyValues));
        var key = new KeyPart[keyValues.Length];
        for (int i = 0; i < key.Length; i++)
            key[i] = KeyPart.Of(keyColumns[i], keyValues[i]);
        return new Ref(table, key);
    }

    /// <summary>Counts the values of a Ref's key, without making a list of them.</summary>
    public static int GetKeyLength(this Ref reference) => reference.Key.Length;

    /// <summary>Gives what to bind for one column of a Ref's key, or NULL if the key has no such column. Text is left for the database to type.</summary>
    public static SqlValue GetKeyParameter(this Ref reference, string column)
    {
        for (int part = 0; part < reference.Key.Length; part++)
        {
            if (reference.Key[part].Column == column)
                return reference.Parameter(part);
        }

        return default;
    }

    /// <summary>Gives the text of a Ref with its key's columns in ordinal order, so that equal Refs have the same.</summary>
    public static string ToCanonicalString(this Ref reference) =>
        new Ref(reference.Name, [.. reference.Key.OrderBy(part => part.Column, StringComparer.Ordinal)]).ToString();

    private static ValueTask<bool> AskIfInTransactionAsync(LobConnection connection, IoMode io) => connection.Session.RunAsync(
        async () =>
        {
            await connection.Session.BeforeCommandAsync(SqlEffect.Reads, io).ConfigureAwait(false);
            return await connection.Session.ProviderSession.IsInTransactionAsync(io).ConfigureAwait(false);
        },
        io);

    private static void Copy(Lob source, Lob target)
    {
        if (source is Clob text)
            ((Clob)target).CopyFrom(text);
        else
            ((Blob)target).CopyFrom((Blob)source);
    }

    private static Task<long> CopyAsync(Lob source, Lob target, CancellationToken cancellationToken) => source is Clob text
        ? ((Clob)target).CopyFromAsync(text, cancellationToken: cancellationToken)
        : ((Blob)target).CopyFromAsync((Blob)source, cancellationToken: cancellationToken);
}
