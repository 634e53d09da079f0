using System.Data.Common;
using LobDriver.Providers;
using Npgsql;
using NpgsqlTypes;

namespace LobDriver.PostgreSql;

internal sealed class PostgreSqlProvider : LobProvider
{
    // The server closes the connection with these.
    private const string IdleInTransactionTimeout = "25P03";
    private const string TransactionTimeout = "25P04";

    public static PostgreSqlProvider Instance { get; } = new();

    public override SqlSyntax Syntax { get; } = PgSyntax.Rules;

    public override LobCapabilities Capabilities =>
        LobCapabilities.Locators | LobCapabilities.Savepoints | LobCapabilities.NativeLobs | LobCapabilities.UpdatableCursors | LobCapabilities.StoredRoutines | LobCapabilities.GeneratedKeys | LobCapabilities.ChunkedLobs;

    public override string SystemName => "postgresql";

    public override AdoTraits Traits { get; } = new() { WritesGiveOwnReader = true, ReusesTransactions = true, FailuresAbortTransactions = true };

    public override SqlEscapes Escapes { get; } = new PgEscapes();

    public override CatalogQueries Catalog => PgCatalogQueries.All;

    public override SqlType DescribeType(string typeName) => PgTypes.Describe(typeName);

    // To Npgsql, a stream for a parameter of a text type is that text in UTF-8.
    public override bool TakesAsItIs(DbParameter parameter) =>
        parameter is NpgsqlParameter { Value: Stream, NpgsqlDbType: not (NpgsqlDbType.Bytea or NpgsqlDbType.Oid or NpgsqlDbType.Unknown) };

    // The connection string has the role and the search path. It may list several servers.
    public override string IdentifyLogin(DbConnection connection) => $"{connection.DataSource}/{connection.Database} {connection.ConnectionString}";

    public override ProviderSession CreateSession(DbConnection connection, ProviderContext context) => new PgSession((NpgsqlConnection)connection, context);

    public override Exception? Translate(Exception exception) => exception switch
    {
        PostgresException { SqlState: IdleInTransactionTimeout or TransactionTimeout } error =>
            new LobDriverException(LobErrorCode.ConnectionLost, $"{MessageOf(error)}. The transaction is rolled back. Open the connection again.", error, error.SqlState, isTransient: true),
        PostgresException error => new LobDriverException(CodeOf(error.SqlState), MessageOf(error), error, error.SqlState, error.IsTransient),
        NpgsqlOperationInProgressException => new InvalidOperationException("A DbDataReader is still open on this connection. Dispose it first.", exception),
        NpgsqlException { InnerException: TimeoutException } =>
            new LobDriverException(LobErrorCode.Timeout, "PostgreSQL did not answer in time. Try again, or raise Command Timeout.", exception),

        // A batch is written while its answers are read, and a failed write disposes the socket under the read.
        NpgsqlException { IsTransient: true } or NpgsqlException { InnerException: ObjectDisposedException } =>
            new LobDriverException(LobErrorCode.ConnectionLost, "The connection to PostgreSQL was lost, and with it any open transaction. Open it again.", exception),
        NpgsqlException => new LobDriverException(LobErrorCode.DatabaseError, exception.Message, exception),
        InvalidCastException or NotSupportedException when LacksArrays(exception) => new LobDriverException(
            LobErrorCode.TypeMismatch, "LobDriver exchanges arrays with PostgreSQL, and this data source has none. Call EnableArrays() on its NpgsqlSlimDataSourceBuilder.", exception),
        InvalidCastException { Source: nameof(Npgsql) } =>
            new LobDriverException(LobErrorCode.TypeMismatch, "A value has a type that PostgreSQL cannot exchange; the inner exception names it. Use text or bytes for it.", exception),
        _ => null,
    };

    private static bool LacksArrays(Exception exception) =>
        exception.Source == nameof(Npgsql) && exception.GetBaseException().Message.Contains(nameof(NpgsqlSlimDataSourceBuilder.EnableArrays), StringComparison.Ordinal);

    private static LobErrorCode CodeOf(string state) => state switch
    {
        PostgresErrorCodes.LockNotAvailable => LobErrorCode.Locked,
        PostgresErrorCodes.QueryCanceled => LobErrorCode.Timeout,
        PostgresErrorCodes.DiskFull => LobErrorCode.DatabaseFull,
        PostgresErrorCodes.ProgramLimitExceeded or PostgresErrorCodes.StringDataRightTruncation => LobErrorCode.TooLarge,
        PostgresErrorCodes.CharacterNotInRepertoire or PostgresErrorCodes.UntranslatableCharacter => LobErrorCode.InvalidText,
        PostgresErrorCodes.DatatypeMismatch or PostgresErrorCodes.InvalidTextRepresentation or PostgresErrorCodes.NumericValueOutOfRange => LobErrorCode.TypeMismatch,
        ['2', '3', ..] or PostgresErrorCodes.RaiseException => LobErrorCode.ConstraintViolation,
        ['4', '0', ..] => LobErrorCode.Conflict,
        ['4', '2', ..] => LobErrorCode.InvalidSql,
        ['0', '8', ..] or ['5', '7', 'P', ..] => LobErrorCode.ConnectionLost,
        _ => LobErrorCode.DatabaseError,
    };

    // The server quotes the offending value in its messages about data.
    private static string MessageOf(PostgresException error)
    {
        string text = error.MessageText;
        if (error.SqlState is ['2', '2', ..] && text.AsSpan().IndexOfAny('"', ':') is >= 0 and var quote)
            text = text[..quote].TrimEnd() + " (the inner exception has the rest)";
        if (error.SqlState == PostgresErrorCodes.InvalidCursorName)
            text += ". A cursor can be read once, and only inside the transaction that opened it.";
        return $"PostgreSQL error {error.SqlState}: {text}";
    }
}
