using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>One execution of a kept statement.</summary>
internal readonly struct SqliteRun(SqliteStatement statement, IoMode io) : IDisposable
{
    public SqliteStatement Statement => statement;

    public bool Step() => statement.Step(io);

    public long Integer(int ordinal) => statement.GetInt64(ordinal);

    public string? Text(int ordinal) => statement.GetValue(ordinal, isUtf8: false).Reference as string;

    public void Dispose() => statement?.Reset();
}
