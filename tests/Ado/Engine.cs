namespace LobDriver.AdoTests;

public enum Engine
{
    Sqlite,
    PostgreSql,
}
