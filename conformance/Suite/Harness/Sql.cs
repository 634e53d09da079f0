using System.Data.Common;

namespace LobDriver.Conformance;

/// <summary>Runs SQL in one call. Statements that stay open end with their connection.</summary>
internal static class Sql
{
    public static Task<long> Execute(this Scenario s, string sql, params object?[] values) => s.Db.Execute(s, sql, values);

    public static Task<ResultSet> Query(this Scenario s, string sql, params object?[] values) => s.Db.Query(s, sql, values);

    public static Task<ResultSet> QueryRow(this Scenario s, string sql, params object?[] values) => s.Db.QueryRow(s, sql, values);

    public static async Task<long> Execute(this LobConnection db, Scenario s, string sql, params object?[] values)
    {
        await using var statement = Prepare(db, sql, values);
        return await statement.ExecuteUpdate(s);
    }

    public static Task<ResultSet> Query(this LobConnection db, Scenario s, string sql, params object?[] values) =>
        Prepare(db, sql, values).ExecuteQuery(s);

    /// <summary>Runs a query and moves to its first row.</summary>
    public static async Task<ResultSet> QueryRow(this LobConnection db, Scenario s, string sql, params object?[] values)
    {
        var rows = await db.Query(s, sql, values);
        Assert.True(await rows.Next(s), $"No row from: {sql}");
        return rows;
    }

    public static DbCommand PlainCommand(this LobConnection db, string sql)
    {
        DbCommand command = db.CreateCommand();
        command.CommandText = sql;
        return command;
    }

    /// <summary>Runs an ordinary ADO.NET command.</summary>
    public static void RunPlain(this LobConnection db, string sql)
    {
        using var command = db.PlainCommand(sql);
        command.ExecuteNonQuery();
    }

    public static async Task<object?> PlainScalar(this LobConnection db, Scenario s, string sql)
    {
        using var command = db.PlainCommand(sql);
        return s.IsAsync ? await command.ExecuteScalarAsync(s.Token) : command.ExecuteScalar();
    }

    private static PreparedStatement Prepare(LobConnection db, string sql, object?[] values)
    {
        var statement = db.PrepareStatement(sql);
        for (var index = 1; index <= values.Length; index++)
        {
            switch (values[index - 1])
            {
                case null: statement.SetNull(index); break;
                case byte[] bytes: statement.SetBinaryStream(index, new MemoryStream(bytes), bytes.Length); break;
                case Stream stream: statement.SetBinaryStream(index, stream); break;
                case SizedSource source: statement.SetBinaryStream(index, source.Stream, source.Length); break;
                case Subject subject: statement.SetObject(index, subject.Lob); break;
                case TextReader reader: statement.SetCharacterStream(index, reader); break;
                case Clob clob: statement.SetClob(index, clob); break;
                case Blob blob: statement.SetBlob(index, blob); break;
                case var value: statement.SetObject(index, value); break;
            }
        }

        return statement;
    }
}
