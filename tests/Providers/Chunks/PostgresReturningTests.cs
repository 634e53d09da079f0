using System.Data.Common;
using Npgsql;

namespace LobDriver.ProviderTests;

/// <summary>Which commands with RETURNING keep Npgsql's own reader, which Entity Framework Core casts, on a connection with a FetchMode.</summary>
public sealed class PostgresReturningTests : PostgresTest
{
    private static readonly byte[] Content = [1, 2, 3];

    [Theory]
    [InlineData("insert into files (id) values (2) returning id")]
    [InlineData("""update "files" set id = 2 returning "id", name, xmin""")]
    [InlineData("delete from public.files where id = 1 returning id; insert into files (id) values (1) returning name")]
    public void OtherColumnsKeepTheProvidersReader(string sql)
    {
        using LobCommand command = CommandOnFiles(sql);
        using DbDataReader reader = command.ExecuteReader();
        Assert.IsType<NpgsqlDataReader>(reader);
    }

    [Theory]
    [InlineData("update files f set name = 'b' returning f.body")]
    [InlineData("delete from others using files returning body")]
    [InlineData("update others set n = 2 from files returning body")]
    [InlineData("with changed as (update files set name = 'b' returning body) select * from changed")]
    [InlineData("update shown set name = 'b' returning body")]
    public void AChunkedColumnGivesItsValue(string sql)
    {
        using LobCommand command = CommandOnFiles(sql);
        using DbDataReader reader = command.ExecuteReader();
        Assert.True(reader.Read());
        Assert.Equal(Content, reader.GetValue(0));
    }

    private LobCommand CommandOnFiles(string sql)
    {
        Db.Run("create table files (id int primary key, name text default 'a'); create table others as select 1 as n");
        Db.ChunkedLobs.AddBlobColumn("files", "body");
        Db.Run("insert into files (id, body) values (1, ?); create view shown as select * from files", Content);
        LobCommand command = Connect(options: new() { CommandFetchMode = LobFetchMode.Automatic }).CreateCommand();
        command.CommandText = sql;
        return command;
    }
}
