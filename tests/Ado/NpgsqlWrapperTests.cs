using System.Data;
using System.Data.Common;
using System.Transactions;
using Dapper;
using Npgsql;
using NpgsqlTypes;

namespace LobDriver.AdoTests;

/// <summary>What only Npgsql has.</summary>
public sealed class NpgsqlWrapperTests : IDisposable
{
    private readonly TestDatabase _database = new(Engine.PostgreSql);

    public NpgsqlWrapperTests() => _database.CreateFiles();

    public void Dispose() => _database.Dispose();

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void CommandsAndLocatorsJoinATransactionScope(bool enlistsLater, bool completes)
    {
        using LobConnection db = _database.Open();
        db.Execute("insert into files values (1, 'a', 'old')");
        if (!enlistsLater)
            db.Close();
        using (var scope = new TransactionScope())
        {
            if (enlistsLater)
                db.EnlistTransaction(Transaction.Current);
            else
                db.Open();
            using DbCommand insert = Command(db, "insert into files values (2, 'b', $1)", new NpgsqlParameter { Value = new MemoryStream([1]) });
            insert.ExecuteNonQuery();
            ResultSet rows = db.CreateStatement().ExecuteQuery("select body from files where id = 1");
            rows.Next();
            rows.GetBlob(1)!.SetBytes(1, "new"u8);
            if (completes)
                scope.Complete();
        }

        Assert.Equal(completes ? "2 new" : "1 old", db.ExecuteScalar<string>("select (select count(*) from files) || ' ' || encode(body, 'escape') from files where id = 1"));
    }

    [Fact]
    public void ParametersKeepTheirMeaningBesideAStream()
    {
        using LobConnection db = _database.Open();
        using DbCommand command = Command(
            db,
            "select (@Doc ? 'a')::text || (:numbers)[2:2]::text || (@ -3) || @text || length(@body) || (1 = @none or @none is null)::text from files right join (select) one on true group by @doc",
            new NpgsqlParameter("doc", NpgsqlDbType.Jsonb) { Value = """{"a": 1}""" },
            new NpgsqlParameter<int[]>("numbers", [5, 6]),
            new NpgsqlParameter("text", NpgsqlDbType.Text) { Value = new MemoryStream("é"u8.ToArray()) },
            new NpgsqlParameter("@body", new StringReader("abc")),
            new NpgsqlParameter("none", DBNull.Value));
        Assert.Equal("true{6}3é3true", command.ExecuteScalar());
    }

    [Fact]
    public void ABatchTakesLobsAndIsAllOrNothing()
    {
        using LobConnection db = _database.Open();
        using DbBatch batch = db.CreateBatch();
        foreach (string sql in (string[])["insert into files values (1, 'a', $1), (2, 'b', $1)", "select length(body) from files where id = 2"])
        {
            batch.BatchCommands.Add(batch.CreateBatchCommand());
            batch.BatchCommands[^1].CommandText = sql;
        }

        batch.BatchCommands[0].Parameters.Add(new NpgsqlParameter { Value = new MemoryStream([1, 2, 3]) });
        Assert.Equal(3, batch.ExecuteScalar());
        Assert.Equal([2, -1], batch.BatchCommands.Select(command => command.RecordsAffected));

        batch.BatchCommands[0].CommandText = "insert into files values (3, 'c', $1)";
        batch.BatchCommands[1].CommandText = "select 1 / 0";
        Assert.Throws<PostgresException>(() => batch.ExecuteNonQuery());
        Assert.Equal(2, db.ExecuteScalar<int>("select count(*) from files"));
    }

    [Fact]
    public void AProcedureTakesALobAndGivesItsOutput()
    {
        using LobConnection db = _database.Open();
        db.Execute("create procedure measure(body bytea, out size integer) language sql as 'select length(body)'");
        using Blob blob = db.CreateBlob();
        blob.Append([1, 2, 3]);
        using DbCommand command = Command(db, "measure", new NpgsqlParameter("body", blob), new NpgsqlParameter("size", DbType.Int32) { Direction = ParameterDirection.Output });
        command.CommandType = CommandType.StoredProcedure;
        command.ExecuteNonQuery();
        Assert.Equal([blob, 3], command.Parameters.Cast<DbParameter>().Select(parameter => parameter.Value));
    }

    [Fact]
    public void AnAdapterFillsAndUpdates()
    {
        using LobConnection db = _database.Open();
        db.Execute("insert into files values (1, 'a')");
        DbProviderFactory factory = DbProviderFactories.GetFactory(db)!;
        using DbDataAdapter adapter = factory.CreateDataAdapter()!;
        using DbCommandBuilder builder = factory.CreateCommandBuilder()!;
        (adapter.SelectCommand, builder.DataAdapter) = (Command(db, "select id, name from files"), adapter);
        using var table = new DataTable();
        adapter.Fill(table);
        table.Rows[0]["name"] = "b";
        Assert.Equal(1, adapter.Update(table));
        Assert.Equal("b", db.ExecuteScalar<string>("select name from files"));
    }

    [Fact]
    public void AFailureInDrainedRowsWaitsForItsRow()
    {
        using LobConnection db = _database.Open();
        using DbDataReader reader = Command(db, "select 6 / (3 - n), 'infinity'::numeric, repeat('x', 20000) from generate_series(1, 5) n").ExecuteReader();
        Assert.True(reader.Read());
        Exception unreadable = Assert.ThrowsAny<Exception>(() => reader.GetDecimal(1));
        Assert.Equal(7, db.ExecuteScalar<int>("select 7"));

        Assert.Equal(3, reader.GetInt32(0));
        Assert.Equal(unreadable.GetType(), Record.Exception(() => reader.GetDecimal(1))?.GetType());
        Assert.True(reader.Read());
        Assert.Equal("22012", Assert.Throws<PostgresException>(() => reader.Read()).SqlState);
    }

    [Fact]
    public void ALaterStatementsFailureIsNotLostByDraining()
    {
        using LobConnection db = _database.Open();
        DbDataReader reader = Command(db, "select 1; select 1 / 0").ExecuteReader(CommandBehavior.CloseConnection);
        db.Execute("select 7");
        Assert.Equal(ConnectionState.Open, db.State);
        Assert.Throws<PostgresException>(reader.Dispose);
        Assert.Equal(ConnectionState.Closed, db.State);
    }

    [Fact]
    public void DisposingAClosedReaderLeavesALaterOneAlone()
    {
        using LobConnection db = _database.Open();
        DbDataReader first = Command(db, "select 1").ExecuteReader();
        first.Close();
        using ResultSet rows = db.CreateStatement().ExecuteQuery("select 2");
        first.Dispose();
        Assert.True(first.IsClosed);
        Assert.True(rows.Next());
    }

    [Fact]
    public async Task ACommandWithAStreamTimesOutAndIsCancelled()
    {
        using LobConnection db = _database.Open();
        using DbCommand command = Command(db, "select pg_sleep(60), $1::bytea", new NpgsqlParameter { Value = new MemoryStream([1]) });
        command.CommandTimeout = 1;
        Assert.Equal(LobErrorCode.Timeout, Assert.Throws<LobDriverException>(command.ExecuteScalar).Code);

        command.CommandTimeout = 0;
        Task<object?> running = command.ExecuteScalarAsync(TestContext.Current.CancellationToken);
        command.Cancel();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => running);
        Assert.Equal(7, db.ExecuteScalar<int>("select 7"));
    }

    private static DbCommand Command(DbConnection db, string sql, params NpgsqlParameter[] parameters)
    {
        DbCommand command = db.CreateCommand();
        command.CommandText = sql;
        command.Parameters.AddRange(parameters);
        return command;
    }
}
