namespace LobDriver.Sqlite;

/// <summary>A value as just found in its row, with its storage class and its length in bytes.</summary>
internal readonly record struct SqliteCell(SqliteTable Table, SqliteColumn Column, long RowId, string Type, long Length);
