namespace LobDriver.ProviderTests;

public enum Engine
{
    Sqlite,
    PostgreSql,
}
