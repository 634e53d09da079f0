using LobDriver.Providers;
using Microsoft.Data.Sqlite;

namespace LobDriver.Sqlite;

internal static class StoredForm
{
    /// <summary>Gives what Microsoft.Data.Sqlite would bind for a parameter. Where a type or size has a say, that provider is asked.</summary>
    public static SqlValue Of(SqliteParameter parameter, SqliteConnection connection)
    {
        bool isBoundAsItIs = parameter.Value switch
        {
            DBNull or long or int or bool => true,
            string text => parameter.Size >= text.Length,
            byte[] bytes => parameter.Size >= bytes.Length,
            _ => false,
        };
        if (isBoundAsItIs)
            return SqlValue.FromObject(parameter.Value);

        using SqliteCommand echo = connection.CreateCommand();
        echo.CommandText = "SELECT @value";

        // A size that was never set reads as 0, unless the value has a length.
        int size = parameter is { Size: 0, Value: not (string or byte[]) } ? -1 : parameter.Size;
        echo.Parameters.Add(new SqliteParameter("@value", parameter.Value) { SqliteType = parameter.SqliteType, Size = size });
        return SqlValue.FromObject(echo.ExecuteScalar());
    }
}
