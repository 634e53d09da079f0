using System.Data.Common;

namespace LobDriver.Generic;

internal static class GenericErrors
{
    /// <summary>Goes by the SQLSTATE, where the provider gives one. Its message may quote a value, so that stays in the inner exception.</summary>
    public static LobDriverException Translate(DbException error)
    {
        string? state = error.SqlState is { Length: 5 } known ? known : null;
        LobErrorCode code = state switch
        {
            ['2', '3', ..] => LobErrorCode.ConstraintViolation,
            ['4', '2', ..] => LobErrorCode.InvalidSql,
            ['4', '0', ..] => LobErrorCode.Conflict,
            ['0', '8', ..] => LobErrorCode.ConnectionLost,
            "HYT00" or "57014" => LobErrorCode.Timeout,
            _ => LobErrorCode.DatabaseError,
        };
        return new LobDriverException(code, $"The database refused the statement with a {error.GetType().Name}. The inner exception says why.", error, state, error.IsTransient ? true : null);
    }
}
