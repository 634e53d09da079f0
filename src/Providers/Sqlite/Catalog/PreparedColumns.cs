using LobDriver.Providers;
using Microsoft.Data.Sqlite;
using static SQLitePCL.raw;

namespace LobDriver.Sqlite;

/// <summary>Describes a table's or view's columns by preparing a query of them, which takes no lock and sees through a view.</summary>
internal static class PreparedColumns
{
    /// <summary>Gives none if the name cannot be selected from.</summary>
    public static List<SqliteColumn> Of(SqlName name, SqliteDatabase database, IoMode io)
    {
        try
        {
            using SqliteStatement query = database.Prepare($"SELECT * FROM {name}", io);
            bool knowsSources = sqlite3_compileoption_used("ENABLE_COLUMN_METADATA") != 0;
            return [.. query.Columns.Select((column, i) => new SqliteColumn(column.Label, column.TypeName) { Source = knowsSources ? SourceOf(query, i) : null })];
        }
        catch (SqliteException exception) when (exception.SqliteErrorCode is SQLITE_ERROR or SQLITE_AUTH)
        {
            return [];
        }
    }

    private static (SqlName, string)? SourceOf(SqliteStatement query, int ordinal)
    {
        if (sqlite3_column_table_name(query.Handle, ordinal).utf8_to_string() is not { } table)
            return null;
        string schema = sqlite3_column_database_name(query.Handle, ordinal).utf8_to_string();
        return (new SqlName(schema, table), sqlite3_column_origin_name(query.Handle, ordinal).utf8_to_string());
    }
}
