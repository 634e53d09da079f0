using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>
/// Gives a transaction of the provider's the session's default_transaction_isolation, as a lone statement would have.
/// Npgsql always names a level when it begins one, so the first batch ends that empty transaction and begins another.
/// </summary>
internal sealed class DefaultIsolation
{
    private NpgsqlBatchCommand? _begin;

    /// <summary>Gives what the next batch must start with. A batch can be refused before it is sent, and a command that has run knows its type.</summary>
    public NpgsqlBatchCommand[] Prelude()
    {
        if (_begin is { StatementType: not StatementType.Unknown })
            return [];

        // The first fails if the transaction has done anything, so that no work is ever committed here.
        _begin = new NpgsqlBatchCommand("BEGIN");
        return [new("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"), new("COMMIT"), _begin];
    }
}
