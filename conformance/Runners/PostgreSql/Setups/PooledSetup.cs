using LobDriver.TestServers;
using Npgsql;

namespace LobDriver.Conformance.Runners;

/// <summary>Through PgBouncer in transaction mode, where no setting outlives a transaction.</summary>
internal sealed class PooledSetup(ScratchDatabase database) : Setup(database)
{
    private readonly PgBouncer pooler = new(database.ConnectionString, discardsState: true);
    private bool hasShortWait;

    public override string ConnectionString => pooler.Through(Database.ConnectionString);

    public override bool KeepsSessionState => false;

    public override void Reset()
    {
        if (hasShortWait)
            ChangeDefaults("reset lock_timeout");
        hasShortWait = false;
        base.Reset();
    }

    public override void ShortenLockWait(LobConnection connection)
    {
        ChangeDefaults("set lock_timeout = '50ms'");
        hasShortWait = true;
    }

    public override void Dispose()
    {
        pooler.Dispose();
        base.Dispose();
    }

    private void ChangeDefaults(string change)
    {
        Administer($"alter database {new NpgsqlConnectionStringBuilder(Database.ConnectionString).Database} {change}");
        pooler.Reconnect();
    }
}
