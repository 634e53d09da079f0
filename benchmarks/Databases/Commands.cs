using System.Data.Common;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace LobDriver.Benchmarks;

internal static class Commands
{
    /// <summary>A command on a bare provider, with the values bound to $1, $2 and so on.</summary>
    public static DbCommand Command(this DbConnection connection, string sql, params ReadOnlySpan<object> values)
    {
        DbCommand command = connection.CreateCommand();
        command.CommandText = sql;
        foreach (object value in values)
        {
            command.Parameters.Add(connection is SqliteConnection
                ? new SqliteParameter($"${command.Parameters.Count + 1}", value)
                : new NpgsqlParameter { Value = value });
        }

        return command;
    }
}
