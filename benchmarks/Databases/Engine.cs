namespace LobDriver.Benchmarks;

internal enum Engine
{
    Sqlite,
    PostgreSql,
}
